#include <gmock/gmock.h>

#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"
#include "derfolio/solver/solver.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

constexpr SolverSettings without_a_gap{.effort = Effort::exact, .gap = 0};

double replayed_optimum(const Problem& window, const SolverSettings& settings = without_a_gap) {
  const WindowSolution solution = solve(window, settings);
  const Replay replayed = replay(window, solution.schedule);
  EXPECT_THAT(replayed.violations, testing::IsEmpty());
  EXPECT_THAT(profits(window, solution.schedule),
              testing::Pointwise(testing::DoubleNear(1e-4), replayed.profits));
  EXPECT_LE(replayed.objective, solution.bound_eur + 1e-4);
  if (settings.effort == Effort::exact) {
    EXPECT_NEAR(replayed.objective, solution.bound_eur, 1e-3);
  }
  return replayed.objective;
}

/// One scenario, in which an imbalance never pays.
Problem certain_market(Random& random, std::size_t steps) {
  Problem window{.prices = {1, Matrix(steps, 1), Matrix(steps, 1, -999), Matrix(steps, 1, 999)},
                 .fleet = Devices(steps, 1)};
  for (double& price : window.prices.day_ahead.values()) price = between(random, -20, 100);
  return window;
}

/// The highest value over all lists of so many digits below `base`.
double best_of_all(std::size_t digits, int base,
                   const std::function<double(const std::vector<int>&)>& value) {
  std::vector<int> choice(digits);
  double best = -1e18;
  for (std::size_t i = 0; i < digits;) {
    best = std::max(best, value(choice));
    for (i = 0; i < digits && ++choice[i] == base; ++i) choice[i] = 0;
  }
  return best;
}

TEST(Plants, SchedulesOnANetworkMeetEveryConstraint) {
  int feasible = 0;
  for_all(40, [&](Random& random) {
    Problem window = random_market(
        random,
        {.steps = 6, .step_hours = one_of(random, {1.0, 0.5}), .scenarios = 1 + random.below(2)});
    const std::size_t buses = 1 + random.below(5);
    for (int i = 0; i < 4; ++i)
      add_random_part(random, static_cast<Part>(random.below(6)), buses, window);
    window.grid = random_grid(random, buses);
    try {
      const double rounded = replayed_optimum(window, {});
      EXPECT_GE(replayed_optimum(window), rounded - 1e-4);
      ++feasible;
    } catch (const Unmet& unmet) {
      EXPECT_LT(unmet.step(), 6);
    }
  });
  EXPECT_GT(feasible, 30);
}

TEST(Plants, CommitmentMatchesEnumeration) {
  for_all(25, [](Random& random) {
    Problem window = certain_market(random, 5);
    const auto whole = [&](std::size_t low, std::size_t high) {
      return static_cast<double>(low + random.below(high - low + 1));
    };
    UnitCommitment rules{
        whole(1, 2), 30, 10, {whole(1, 3), whole(1, 3)}, 1 + random.below(3), 1 + random.below(3)};
    if (random.chance(0.6)) rules.initial_mw = one_of(random, {0.0, 3.0});
    window.fleet.add(Generator{
        .size_mw = 3, .fuel_eur_per_mwh = Matrix(5, 1, 40), .stepless = true, .commitment = rules});
    // With whole limits, a whole dispatch is among the best.
    const double best = best_of_all(5, 4, [&](const std::vector<int>& mw) {
      Schedule schedule(window);
      PlantDispatch& state = schedule.plants[0];
      for (std::size_t t = 0; t < 5; ++t) {
        const bool was_on = (t > 0 ? mw[t - 1] : rules.initial_mw.value_or(mw[4])) > 0;
        schedule.bid_mw[t] = schedule.generated_mw[0](t, 0) = mw[t];
        state.on(t, 0) = std::min(mw[t], 1);
        state.starts(t, 0) = was_on ? 0 : state.on(t, 0);
        state.stops(t, 0) = was_on ? 1 - state.on(t, 0) : 0;
      }
      const Replay replayed = replay(window, schedule);
      return replayed.violations.empty() ? replayed.objective : -1e18;
    });
    EXPECT_NEAR(replayed_optimum(window), best, 1e-5);
  });
}

/// A block that takes 2 to 5 MW of heat, and 1 MWh to start, with a store of 5 MWh that begins
/// at 2.
double solar_profit(const Problem& window, const std::array<double, 6>& power_mw,
                    const std::vector<int>& choice) {
  const SolarField& field = window.fleet.generators[0].solar.value();
  double level = 2;
  double eur = 0;
  for (std::size_t t = 0; t < 3; ++t) {
    const auto heat = static_cast<std::size_t>(choice[t] % 6);
    const int stored = choice[t] / 6 - 3;
    const bool starts = heat > 0 && (t == 0 || choice[t - 1] % 6 == 0);
    const double collected = static_cast<double>(heat) + (starts ? 1 : 0) + stored;
    level += stored;
    const bool piped = stored == 0 || std::abs(stored) >= field.charge.min_mw;
    if (heat == 1 || collected < 0 || collected > field.heat_mw(t, 0) || !piped || level < 0 ||
        level > 5)
      return -1e18;
    eur += power_mw.at(heat) * window.prices.day_ahead(t, 0) - (starts ? 7 : 0);
  }
  return level >= 1 && level <= 3 ? eur : -1e18;
}

TEST(Plants, SolarThermalMatchesEnumeration) {
  for_all(20, [](Random& random) {
    Problem window = certain_market(random, 3);
    // Its middle point lies above or below the line between the ends. Whole flows are among the
    // best.
    const double middle = one_of(random, {0.6, 1.4});
    const std::array power_mw{0.0, 0.0, 0.5, middle, (middle + 2) / 2, 2.0};
    const SolarField::Pipe pipe{.min_mw = one_of(random, {0.0, 2.0}), .max_mw = 3};
    SolarField field{Matrix(3, 1), {{2, 0.5}, {3, middle}, {5, 2}}, 1, {5, 2}, pipe, pipe, 1, 3};
    for (double& sun : field.heat_mw.values()) sun = static_cast<double>(random.below(8));
    window.fleet.add(
        Generator{.size_mw = 2,
                  .fuel_eur_per_mwh = Matrix(3, 1),
                  .stepless = true,
                  .commitment = UnitCommitment{.min_mw = 0.5, .start_eur = 7, .initial_mw = 0},
                  .solar = field});
    const double best = best_of_all(
        3, 6 * 7, [&](const auto& choice) { return solar_profit(window, power_mw, choice); });
    EXPECT_NEAR(replayed_optimum(window), best, 1e-5);
  });
}

TEST(Plants, TheChoiceOfProfilesMatchesEnumeration) {
  for_all(25, [](Random& random) {
    Problem window = certain_market(random, 4);
    for (int d = 0; d < 3; ++d) {
      Demand demand{.tariff_eur_per_mwh = std::vector(4, 60.0)};
      for (const double most : {1.0, 3.0, 3.0}) {
        demand.profiles.push_back({.price_eur = between(random, 0, 40)});
        for (int t = 0; t < 4; ++t)
          demand.profiles.back().load_mw.push_back(between(random, 0, most));
      }
      window.fleet.add(demand);
    }
    window.limit = {.import_mw = 5, .export_mw = 0};
    const double best = best_of_all(3, 3, [&](const std::vector<int>& choice) {
      std::vector<double> load(4);
      double eur = 0;
      for (std::size_t d = 0; d < 3; ++d) {
        const auto& profile = window.fleet.demands[d].profiles[static_cast<std::size_t>(choice[d])];
        add_scaled(load, 1, profile.load_mw);
        eur -= profile.price_eur;
      }
      return std::ranges::max(load) > 5
                 ? -1e18
                 : eur + 60 * sum(load) - dot(load, window.prices.day_ahead.values());
    });
    EXPECT_NEAR(replayed_optimum(window), best, 1e-5);
  });
}

}  // namespace
}  // namespace derfolio::test
