#include "derfolio/scenarios/arma.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "derfolio/core/random.hpp"

namespace derfolio::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

std::vector<double> simulate(const Arma& arma, std::size_t steps) {
  Random random(7, "simulated");
  std::vector<double> shocks(steps);
  std::vector<double> series(steps);
  for (std::size_t t = 3; t < steps; ++t) {
    series[t] = shocks[t] = random.normal();
    for (std::size_t i = 0; i < arma.ar.size(); ++i) series[t] += arma.ar[i] * series[t - 1 - i];
    for (std::size_t i = 0; i < arma.ma.size(); ++i) series[t] += arma.ma[i] * shocks[t - 1 - i];
  }
  return series;
}

TEST(Arma, RecoversKnownOrdersAndCoefficients) {
  for (const Arma& truth : {Arma{}, Arma{.ar = {0.8}}, Arma{.ar = {1.2, -0.45}}, Arma{.ma = {0.6}},
                            Arma{.ar = {0.7}, .ma = {0.4}}}) {
    const Arma fitted = fit_arma(simulate(truth, 8760));
    EXPECT_THAT(fitted.ar, Pointwise(DoubleNear(0.04), truth.ar));
    EXPECT_THAT(fitted.ma, Pointwise(DoubleNear(0.04), truth.ma));
  }
}

TEST(Arma, NightsDoNotBiasTheFit) {
  auto series = simulate({.ar = {0.8}}, 8760);
  for (std::size_t t = 0; t < series.size(); ++t) {
    if (t % 24 < 12) series[t] = std::nan("");
  }
  EXPECT_THAT(fit_arma(series).ar, Pointwise(DoubleNear(0.04), {0.8}));
}

TEST(Arma, KnowsTheStationaryTriangle) {
  EXPECT_TRUE((Arma{.ar = {1.5, -0.6}}).stationary());
  EXPECT_FALSE((Arma{.ar = {0.6, 0.5}}).stationary());
  EXPECT_FALSE((Arma{.ar = {1}}).stationary());
  EXPECT_FALSE((Arma{.ar = {0, -1}}).stationary());
}

}  // namespace
}  // namespace derfolio::test
