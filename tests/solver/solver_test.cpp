#include "derfolio/solver/solver.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "derfolio/market/ledger.hpp"
#include "solver/cbc/cbc.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

double checked_objective(const Problem& window, const WindowSolution& solution) {
  const Replay replayed = replay(window, solution.schedule);
  EXPECT_THAT(replayed.violations, testing::IsEmpty());
  EXPECT_THAT(profits(window, solution.schedule),
              testing::Pointwise(testing::DoubleNear(1e-6), replayed.profits));
  EXPECT_LE(replayed.objective,
            solution.relaxed_bound_eur + 1e-6 * (1 + std::abs(replayed.objective)));
  return replayed.objective;
}

/// Tries every level of a lone generator in every step and scenario, and every bid that can matter.
double best_by_enumeration(const Problem& window) {
  const Generator& plant = window.fleet.generators.front();
  double total = 0;
  for (std::size_t t = 0; t < window.steps(); ++t) {
    double best_step = -1e18;
    for (int bid = 0; bid <= 3; ++bid) {
      double step = 0;
      for (std::size_t s = 0; s < window.scenarios(); ++s) {
        double best = -1e18;
        for (int mw = 0; mw <= 3; ++mw) {
          const double fuel =
              mw > 0 ? plant.fuel_eur_per_mwh(t, static_cast<std::size_t>(mw - 1)) : 0;
          const Matrix& settled = mw > bid ? window.prices.surplus : window.prices.shortfall;
          best = std::max(
              best, bid * window.prices.day_ahead(t, s) + (mw - bid) * settled(t, s) - mw * fuel);
        }
        step += best / static_cast<double>(window.scenarios());
      }
      best_step = std::max(best_step, step);
    }
    total += best_step;
  }
  return total;
}

TEST(Solver, RoundedSchedulesMeetEveryConstraint) {
  for_all(120, [](Random& random) {
    const Problem window = random_window(random, random_shape(random));
    const Engine engine = random.chance(0.2) ? Engine::cbc : Engine::automatic;
    checked_objective(window, solve(window, {.engine = engine}));
  });
}

TEST(Solver, BranchingNeverLosesAndStaysFeasible) {
  for_all(25, [](Random& random) {
    const Problem window = random_window(random, {.steps = 5, .scenarios = 2, .stores = 2});
    const double rounded = checked_objective(window, solve(window, {}));
    const WindowSolution exact = solve(window, {.effort = Effort::exact, .gap = 1e-7});
    const double value = checked_objective(window, exact);
    EXPECT_GE(value, rounded - 1e-9);
    EXPECT_NEAR(exact.bound_eur, value, 1e-4 + 1e-6 * std::abs(value));
  });
}

TEST(Solver, TheRoundedBoundIsNeverBelowTheOptimumOfBranchAndCut) {
  int tightened = 0;
  for_all(60, [&](Random& random) {
    Problem window = random_window(random, {.steps = 3, .scenarios = 3, .stores = random.below(3)});
    Generator plant{.size_mw = 4, .fuel_eur_per_mwh = Matrix(3, 1 + random.below(3))};
    for (double& fuel : plant.fuel_eur_per_mwh.values()) fuel = between(random, 40, 110);
    window.fleet.add(plant);
    const Engine engine = random.chance(0.3) ? Engine::cbc : Engine::automatic;
    const WindowSolution rounded = solve(window, {.engine = engine, .gap = 0});
    checked_objective(window, rounded);
    const auto branched = cbc::branch(window, rounded.schedule, {.gap = 0}, Monitor::none());
    const double optimum = objective(window, branched.schedule);
    EXPECT_GE(rounded.bound_eur, optimum - 1e-6 * (1 + std::abs(optimum)));
    tightened += rounded.bound_eur < rounded.relaxed_bound_eur - 0.01 ? 1 : 0;
  });
  EXPECT_GT(tightened, 0);
}

TEST(Solver, WithoutStoresTheRoundedBoundMeetsTheSchedule) {
  // Two equally likely outputs, 0 and 1 MW, beside a plant that gives 0 or 2 MW at the price.
  // Relaxed, it evens them out for nothing. Whole, one scenario is 1 MW off, at a spread of 30.
  Problem window{.prices = {1, Matrix(1, 2, 50), Matrix(1, 2, 20), Matrix(1, 2, 80)},
                 .fleet = Devices(1, 2),
                 .risk = {.beta = 0}};
  window.fleet.output_mw(0, 1) = window.fleet.bid_high_mw[0] = 1;
  window.fleet.add(Generator{.size_mw = 2, .fuel_eur_per_mwh = Matrix(1, 1, 50)});
  const WindowSolution solution = solve(window, {});
  EXPECT_NEAR(solution.relaxed_bound_eur, 25, 1e-5);
  EXPECT_NEAR(solution.bound_eur, 25 - 15, 1e-5);
  EXPECT_NEAR(checked_objective(window, solution), 25 - 15, 1e-5);
}

TEST(Solver, ExactMatchesEnumerationOfGeneratorLevels) {
  for_all(15, [](Random& random) {
    Problem window = random_window(random, {.steps = 4, .scenarios = 3, .stores = 0});
    window.risk.beta = 0;
    window.fleet = Devices(4, 3);
    Generator plant{.size_mw = 3, .fuel_eur_per_mwh = Matrix(4, 3)};
    for (double& fuel : plant.fuel_eur_per_mwh.values()) fuel = between(random, 20, 100);
    window.fleet.add(plant);
    EXPECT_NEAR(checked_objective(window, solve(window, {.effort = Effort::exact, .gap = 0})),
                best_by_enumeration(window), 1e-4);
  });
}

TEST(Replay, FindsEachKindOfFault) {
  const Matrix price(2, 1, 50);
  Problem window{.prices = {1, price, price, price}, .fleet = Devices(2, 1)};
  const Store::Step step{.charge_limit_mw = 1, .discharge_limit_mw = 1, .high_mwh = 1};
  window.fleet.add(Store{.steps = {step, step}});
  window.fleet.add(Generator{.size_mw = 2, .fuel_eur_per_mwh = Matrix(2, 2)});
  const auto faults_after = [&](auto change) {
    Schedule schedule(window);
    change(schedule);
    return testing::PrintToString(replay(window, schedule).violations);
  };
  using testing::HasSubstr;
  EXPECT_EQ(faults_after([](Schedule&) {}), "{}");
  EXPECT_THAT(faults_after([](Schedule& s) { s.bid_mw[0] = 1; }), HasSubstr("balance"));
  EXPECT_THAT(faults_after([](Schedule& s) { s.generated_mw[0](0, 0) = 0.5; }),
              HasSubstr("generator level"));
  EXPECT_THAT(faults_after([](Schedule& s) { s.stores[0].charge_mw(1, 0) = 1; }),
              HasSubstr("end level"));
  EXPECT_THAT(faults_after([](Schedule& s) {
                s.stores[0].charge_mw(0, 0) = s.stores[0].discharge_mw(0, 0) = 1;
              }),
              HasSubstr("both directions"));
}

}  // namespace
}  // namespace derfolio::test
