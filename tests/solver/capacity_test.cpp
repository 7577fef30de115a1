#include <gmock/gmock.h>

#include <cmath>

#include "derfolio/market/ledger.hpp"
#include "derfolio/solver/valuation.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

Problem random_capacity_window(Random& random) {
  Problem window =
      random_window(random, {.scenarios = 1 + random.below(4), .stores = 1 + random.below(3)});
  add_random_capacity(random, window);
  return window;
}

TEST(Capacity, RoundedSchedulesKeepEveryRuleAndStayBelowTheirBound) {
  for_all(60, [](Random& random) {
    const Problem window = random_capacity_window(random);
    const WindowSolution solution = solve(window, {});
    const Replay replayed = replay(window, solution.schedule);
    EXPECT_THAT(replayed.violations, testing::IsEmpty());
    EXPECT_NEAR(objective(window, solution.schedule), replayed.objective, 1e-4);
    EXPECT_LE(replayed.objective, solution.bound_eur + 1e-3 + 1e-6 * std::abs(solution.bound_eur));
  });
}

TEST(Capacity, TheValuationTouchesTheOptimumAndBoundsItAtAnyPrices) {
  for_all(60, [](Random& random) {
    const Problem window = random_capacity_window(random);
    const Engine engine = random.chance(0.3) ? Engine::cbc : Engine::automatic;
    WindowSolution solution = solve(window, {.engine = engine, .effort = Effort::relaxed});
    const double optimum = objective(window, solution.schedule);
    ShadowPrices& prices = solution.shadow_prices;
    EXPECT_NEAR(Valuation(window, prices).value_eur(window.fleet, window.fleet), optimum,
                1e-3 + 1e-6 * std::abs(optimum));
    for (Matrix* duals : {&prices.balance_eur_per_mw, &prices.level_duals, &prices.limit_duals}) {
      for (double& price : duals->values()) price += 0.1 * random.normal();
    }
    EXPECT_GE(Valuation(window, prices).value_eur(window.fleet, window.fleet), optimum - 1e-4);
  });
}

}  // namespace
}  // namespace derfolio::test
