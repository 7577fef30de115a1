#include <gmock/gmock.h>

#include <cmath>

#include "derfolio/market/ledger.hpp"
#include "derfolio/solver/valuation.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

/// Hands over windows that have a schedule, with the optimum of Clp's relaxation.
void for_limited_windows(int cases,
                         const std::function<void(Random&, const Problem&, double)>& property) {
  int feasible = 0;
  for_all(cases, [&](Random& random) {
    WindowShape shape = random_shape(random);
    shape.steps = std::min<std::size_t>(shape.steps, 25);
    const Problem window = random_limited_window(random, shape);
    double optimum = 0;
    try {
      optimum = solve(window, {.engine = Engine::cbc, .effort = Effort::relaxed}).bound_eur;
    } catch (const Unmet&) {
      EXPECT_THROW(solve(window, {.effort = Effort::relaxed}), Unmet);
      return;
    }
    ++feasible;
    property(random, window, optimum);
  });
  EXPECT_GT(feasible, cases / 2);
}

TEST(GridLimit, TheKernelAgreesWithClp) {
  int fallbacks = 0;
  for_limited_windows(80, [&](Random&, const Problem& window, double optimum) {
    const WindowSolution solution = solve(window, {.effort = Effort::relaxed});
    fallbacks += solution.fell_back ? 1 : 0;
    EXPECT_NEAR(objective(window, solution.schedule), optimum,
                1e-6 * std::max(1.0, std::abs(optimum)));
  });
  EXPECT_EQ(fallbacks, 0);
}

TEST(GridLimit, RoundedSchedulesKeepIt) {
  for_limited_windows(60, [](Random&, const Problem& window, double optimum) {
    const Replay replayed = replay(window, solve(window, {}).schedule);
    EXPECT_THAT(replayed.violations, testing::IsEmpty());
    EXPECT_LE(replayed.objective, optimum + 1e-5 * (1 + std::abs(optimum)));
  });
}

TEST(GridLimit, TheValuationTouchesTheOptimumAndStaysAboveIt) {
  for_limited_windows(60, [](Random& random, const Problem& window, double optimum) {
    ShadowPrices prices = solve(window, {.effort = Effort::relaxed}).shadow_prices;
    const auto value = [&] {
      const Valuation valuation(window, prices);
      return valuation.value_eur(window.fleet, window.fleet) + valuation.limit_value_eur();
    };
    EXPECT_NEAR(value(), optimum, 1e-3 + 1e-6 * std::abs(optimum));
    for (double& price : prices.balance_eur_per_mw.values()) price += random.normal();
    for (double& price : prices.outside_eur_per_mw.values()) price += random.normal();
    EXPECT_GE(value(), optimum - 1e-4);
  });
}

}  // namespace
}  // namespace derfolio::test
