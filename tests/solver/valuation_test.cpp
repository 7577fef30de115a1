#include "derfolio/solver/valuation.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "derfolio/market/ledger.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"

namespace derfolio::test {
namespace {

TEST(Valuation, TouchesTheOptimumThatItsPricesCameFrom) {
  for_all(100, [](Random& random) {
    const Problem window = random_window(random, random_shape(random));
    const Engine engine = random.chance(0.3) ? Engine::cbc : Engine::automatic;
    const WindowSolution solution = solve(window, {.engine = engine, .effort = Effort::relaxed});
    const double optimum = objective(window, solution.schedule);
    EXPECT_NEAR(Valuation(window, solution.shadow_prices).value_eur(window.fleet, window.fleet),
                optimum, 1e-3 + 1e-6 * std::abs(optimum));
  });
}

TEST(Valuation, IsABoundForAnyPricesAtAll) {
  for_all(100, [](Random& random) {
    const Problem window = random_window(random, random_shape(random));
    WindowSolution solution = solve(window, {.effort = Effort::relaxed});
    const double noise = one_of(random, {1e-3, 0.1, 10.0});
    ShadowPrices& prices = solution.shadow_prices;
    for (double& price : prices.balance_eur_per_mw.values()) price += noise * random.normal();
    for (double& weight : prices.weights) weight += noise * random.normal();
    EXPECT_GE(Valuation(window, prices).value_eur(window.fleet, window.fleet),
              objective(window, solution.schedule) - 1e-4);
  });
}

}  // namespace
}  // namespace derfolio::test
