// Faults that users of similar tools have reported. That of a kill during a write needs a real
// process, and is in tests/system/test_overnight.py.
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/random_window.hpp"
#include "support/replay.hpp"
#include "support/series.hpp"

namespace derfolio::test {
namespace {

/// A battery of 1 MW and 1 MWh, in a window of just the given hours.
Problem small_battery(const std::vector<double>& prices, double efficiency, double edge_mwh,
                      double wear = 0) {
  const Matrix blank(prices.size(), 1);
  Problem window{.prices = {1, blank, blank, blank}, .fleet = Devices(prices.size(), 1)};
  for (std::size_t t = 0; t < prices.size(); ++t) {
    window.prices.day_ahead(t, 0) = prices[t];
    window.prices.surplus(t, 0) = prices[t] - 10;
    window.prices.shortfall(t, 0) = prices[t] + 10;
  }
  const Store::Step step{.charge_limit_mw = 1,
                         .discharge_limit_mw = 1,
                         .high_mwh = 1,
                         .charge_efficiency = efficiency};
  window.fleet.add(Store{.steps = std::vector(prices.size(), step),
                         .discharge_efficiency = efficiency,
                         .wear_eur_per_mwh = wear,
                         .start_mwh = edge_mwh,
                         .end_mwh = edge_mwh});
  return window;
}

void expect_on_each_engine(const Problem& window, double profit, const std::vector<double>& bids) {
  for (const Engine engine : {Engine::automatic, Engine::cbc}) {
    const Schedule schedule = solve(window, {.engine = engine}).schedule;
    const Replay replayed = replay(window, schedule);
    EXPECT_THAT(replayed.violations, testing::IsEmpty());
    EXPECT_NEAR(replayed.objective, profit, 1e-5);
    EXPECT_THAT(schedule.bid_mw, testing::Pointwise(testing::DoubleNear(1e-6), bids));
  }
}

Study with_prices(const Folder& folder, const std::string& csv,
                  const std::vector<std::string>& keys = {}) {
  folder.write("prices.csv", csv);
  std::vector<std::string> all{"market.day_ahead.forecast={file='prices.csv'}",
                               "assets.a={type='battery', size_mw=1, hours=1}"};
  all.insert(all.end(), keys.begin(), keys.end());
  return folder.study(one_day, all);
}

TEST(Pitfall, AFullBatteryCannotBurnEnergyAtANegativePrice) {
  const Problem window = small_battery({-100}, 0.9, 1);
  EXPECT_NEAR(solve(window, {.effort = Effort::relaxed}).bound_eur, 19, 1e-5);
  expect_on_each_engine(window, 0, {0});
}

TEST(Pitfall, LossesApplyInBothDirections) {
  expect_on_each_engine(small_battery({100, 200}, 0.9, 0), 62, {-1, 0.81});
}

TEST(Pitfall, ChargingDoesNotEarnWearBack) {
  expect_on_each_engine(small_battery({0, 15}, 1, 0, 20), 0, {0, 0});
}

TEST(Pitfall, TheLastScenarioOfTheTailCountsByItsFraction) {
  EXPECT_DOUBLE_EQ(cvar(std::vector<double>{200, -100, 100, 0}, 0.6), -62.5);
}

TEST(Pitfall, ASiteWithoutAnyCostHasAResult) {
  for (const std::string strategy : {"forecast", "stochastic"}) {
    const Session session(
        Folder().study(one_day, {"scenarios.count=2", "operation.strategy=" + strategy,
                                 "assets.wind={type='wind', size_mw=2, forecast=0.5}"}));
    const Evaluation result = evaluate(session, {2}).evaluations[0];
    EXPECT_NEAR(result.operating_result_eur, 50 * 24 * 366, 0.1);
    EXPECT_EQ(result.fitness, 0);
  }
}

TEST(Pitfall, ADashIsNoFreeHour) {
  const std::string csv = counting_csv("2024-05-06T00", 1) + "2024-05-06T01:00:00Z,-\n" +
                          counting_csv("2024-05-06T02", 22);
  expect_refusal([&] { with_prices(Folder(), csv); },
                 {"prices.csv", "2024-05-06T01:00:00Z", "fill"});
}

TEST(Pitfall, AStudyIsNotCutToItsPrices) {
  expect_refusal(
      [&] { with_prices(Folder(), counting_csv("2024-05-06T00", 30), {"study.days=2"}); },
      {"to 2024-05-07T06:00:00Z", "to 2024-05-08T00:00:00Z"});
}

TEST(Pitfall, DaysOf92And100QuarterHoursDoNotShiftTheYear) {
  const Session session(with_prices(Folder(), counting_csv("2024-03-30T23", 211UL * 96, 15),
                                    {"study={timezone='Europe/Berlin', step_minutes=15}"}));
  const Plan spring = plan_window(session, {1}, 0);
  const Plan autumn =
      plan_window(session, {1}, window_of(session.study(), parse_date("2024-10-27").value()));
  EXPECT_EQ(spring.schedule.bid_mw.size(), 92);
  EXPECT_EQ(autumn.schedule.bid_mw.size(), 100);
  EXPECT_EQ(autumn.window.prices.day_ahead(99, 0), 211 * 96 - 1);
}

TEST(Pitfall, AnOverloadedPoolNamesItselfTheDayAndTheLimit) {
  const auto load = [](const std::string& pool) {
    return Folder().study(one_day, {"assets.homes=" + pool});
  };
  expect_refusal(
      [&] { load("{type='p2h_pool', units=1, power_kw=3, store_kwh=30, heat_demand_kw=5}"); },
      {"assets.homes.power_kw = 3", "2024-05-06", "07:00", "1 kWh short"});
  expect_refusal(
      [&] {
        load("{type='ev_pool', units=1, power_kw=1, battery_kwh=50, trip_kwh=9, connected=" +
             by_hour({1, 0, 1, 1, 0}, 1) + "}");
      },
      {"assets.homes.power_kw = 1", "2024-05-06", "7.1 kWh short"});  // 50 - (41 + 2 * 0.95)
}

TEST(Pitfall, BranchAndCutOnEightThreadsGivesTheResultsOfOne) {
  std::vector<Problem> windows;
  for (std::uint64_t i = 0; i < 100; ++i) {
    Random random(i, "threads");
    windows.push_back(random_window(random, {.steps = 8, .scenarios = 2, .stores = 2}));
  }
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 8);
  const auto solved_on = [&](int threads) {
    std::vector<std::vector<double>> results(windows.size());
    tbb::task_arena(threads).execute([&] {
      tbb::parallel_for(std::size_t{0}, windows.size(), [&](std::size_t i) {
        const auto solution =
            solve(windows[i], {.engine = Engine::cbc, .effort = Effort::exact, .gap = 0});
        results[i] = solution.schedule.bid_mw;
        results[i].push_back(solution.bound_eur);
      });
    });
    return results;
  };
  EXPECT_EQ(solved_on(8), solved_on(1));
}

}  // namespace
}  // namespace derfolio::test
