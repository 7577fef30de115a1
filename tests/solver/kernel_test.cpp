#include "solver/kernel/kernel.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"
#include "solver/cbc/cbc.hpp"
#include "support/folder.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"

namespace derfolio::test {
namespace {

/// Clp's own tolerances are absolute, so below one euro the comparison is too.
void expect_agreement_on_every_target(const Problem& window) {
  const WindowLp network(window);
  const double expected = cbc::relax(network).bound_eur;
  const double tolerance = 1e-6 * std::max(1.0, std::abs(expected));
  for (const kernel::Target& target : kernel::targets()) {
    SCOPED_TRACE(target.name);
    const kernel::ScopedTarget scope(target);
    const auto relaxation = kernel::relax(network);
    ASSERT_TRUE(relaxation);
    ASSERT_FALSE(relaxation->is_infeasible);
    EXPECT_NEAR(relaxation->bound_eur, expected, tolerance);
    EXPECT_NEAR(objective(window, relaxation->schedule), expected, tolerance);
    EXPECT_NEAR(sum(relaxation->shadow_prices.weights), 1, 1e-4);
  }
}

TEST(Kernel, AgreesWithClpOnRandomWindows) {
  for_all(150, [](Random& random) {
    expect_agreement_on_every_target(random_window(random, random_shape(random)));
  });
}

TEST(Kernel, AgreesWithClpOnExtremeShapes) {
  for (const WindowShape& shape : {WindowShape{.steps = 1, .scenarios = 1, .stores = 1},
                                   WindowShape{.steps = 2, .scenarios = 70, .stores = 2},
                                   WindowShape{.steps = 6, .scenarios = 3, .stores = 12},
                                   WindowShape{.steps = 100, .step_hours = 0.25, .stores = 3}}) {
    for_all(
        4, [&](Random& random) { expect_agreement_on_every_target(random_window(random, shape)); });
  }
}

TEST(Kernel, AgreesWithClpWhereTheBidsAreFixed) {
  for_all(30, [](Random& random) {
    Problem window = random_window(random, random_shape(random));
    Devices& fleet = window.fleet;
    for (std::size_t t = 0; t < window.steps(); ++t) {
      fleet.bid_low_mw[t] = fleet.bid_high_mw[t] =
          std::lerp(fleet.bid_low_mw[t], fleet.bid_high_mw[t], between(random, 0, 1));
    }
    expect_agreement_on_every_target(window);
  });
}

TEST(Kernel, AgreesWithClpFromAGivenLevelToAnOpenOrValuedEnd) {
  for_all(60, [](Random& random) {
    Problem window = random_window(random, random_shape(random));
    State state(window.fleet);
    for (std::size_t i = 0; Store & store : window.fleet.stores) {
      const double start = state.level_mwh(i++, 0) =
          between(random, store.steps[0].low_mwh, store.steps[0].high_mwh);
      const LevelRange reach = relax_to_reach(store, window.step_length(), Mwh(start));
      window.ends.push_back({reach, EurPerMwh(one_of(random, {0.0, between(random, -50, 150)}))});
    }
    window.start = state;
    expect_agreement_on_every_target(window);
  });
}

TEST(Kernel, AgreesWithClpOnCapacityCyclesAndTiedBids) {
  for_all(100, [](Random& random) {
    Problem window = random_window(random, random_shape(random));
    add_random_capacity(random, window);
    expect_agreement_on_every_target(window);
  });
}

TEST(Kernel, AgreesWithClpOnCapacityBehindAGridLimit) {
  for_all(60, [](Random& random) {
    Problem window = random_limited_window(random, random_shape(random));
    add_random_capacity(random, window);
    if (const auto found = kernel::relax(WindowLp(window)); !found || found->is_infeasible) {
      EXPECT_ANY_THROW(cbc::relax(WindowLp(window)));
      return;
    }
    expect_agreement_on_every_target(window);
  });
}

/// A store that must take 4 MWh in 4 hours, through a connection that lets half as much in.
Problem starved_store(std::size_t scenarios) {
  const Matrix price(4, scenarios, 50);
  Problem window{.prices = {1, price, price, price},
                 .fleet = Devices(4, scenarios),
                 .limit = GridLimit{.import_mw = 0.5, .export_mw = 5}};
  Store store{.name = "cars"};
  store.steps.assign(4, {.charge_limit_mw = 2, .high_mwh = 10});
  store.end_mwh = 4;
  window.fleet.add(store);
  window.prices.unserved_eur_per_mwh = 1000;
  return window;
}

TEST(Kernel, ProvesAWindowInfeasibleAndPricesWhatItLacks) {
  for (const std::size_t scenarios : {1U, 24U}) {
    Problem window = starved_store(scenarios);
    EXPECT_TRUE(kernel::relax(WindowLp(window)).value().is_infeasible);
    expect_refusal([&] { solve(window, {}); }, {"cars", "cannot be met"});

    window.elastic = true;
    const WindowSolution solution = solve(window, {});
    EXPECT_FALSE(solution.fell_back);
    EXPECT_NEAR(solution.relaxed_bound_eur, -2 * 50 - 2 * 1000, 1e-3);
    EXPECT_NEAR(solution.schedule.stores[0].level_mwh(3, 0), 4, 1e-6);
  }
}

TEST(Kernel, AgreesWithClpAfterAStartInSinglePrecision) {
  for_all(24, [](Random& random) {
    const WindowShape shape{.steps = 1 + random.below(40),
                            .scenarios = 9 + random.below(12),
                            .stores = random.below(3)};
    Problem window = random_window(random, shape);
    if (random.chance(0.3)) add_random_capacity(random, window);
    expect_agreement_on_every_target(window);
  });
}

TEST(Kernel, AnEmptyFleetEarnsNothing) {
  const Matrix price(24, 2, 50);
  const Problem window{.prices = {1, price, price, price}, .fleet = Devices(24, 2)};
  EXPECT_NEAR(kernel::relax(WindowLp(window)).value().bound_eur, 0, 1e-12);
}

}  // namespace
}  // namespace derfolio::test
