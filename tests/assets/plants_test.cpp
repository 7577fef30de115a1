#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "derfolio/workflow/optimize.hpp"
#include "support/real_time.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

using Keys = std::vector<std::string>;

double profit_of_a_day(const std::string& assets, Keys keys = {}) {
  keys.insert(keys.end(), {"solver.effort=exact", "solver.gap=0"});
  const Operated run(one_day + assets, {}, keys);
  const Replay replayed = replay(run.day(0).window, run.day(0).schedule);
  EXPECT_THAT(replayed.violations, testing::IsEmpty());
  EXPECT_NEAR(run.windows()[0].profits_eur[0], replayed.profits[0], 1e-5);
  return replayed.profits[0];
}

void expect_refused(const std::string& assets, const Keys& keys, const Keys& parts) {
  expect_refusal([&] { profit_of_a_day(assets, keys); }, parts);
}

const std::string hydro_plant = R"(
[assets.hydro]
type = "dispatchable"
size_mw = 10
min_mw = 4
variable_cost_eur_per_mwh = 40
start_eur = 100
stop_eur = 20
)";

TEST(Dispatchable, PaysForItsStartItsRampsAndItsMinimumTime) {
  const std::string one_dear_hour = "market.day_ahead.forecast=" + by_hour({30, 30, 140}, 30);
  EXPECT_NEAR(profit_of_a_day(hydro_plant, {one_dear_hour}), 1000 - 120, 1e-5);
  EXPECT_NEAR(profit_of_a_day(hydro_plant, {one_dear_hour, "study.step_minutes=15",
                                            "assets.hydro.min_up_hours=3"}),
              1000 - 120 - 2 * 40, 1e-5);
  // It gives 5 MW in the hour before the dear one.
  EXPECT_NEAR(profit_of_a_day(hydro_plant, {one_dear_hour, "assets.hydro.ramp_up_mw_per_hour=5"}),
              1000 - 120 - 50, 1e-5);
}

TEST(Dispatchable, StartsOnlyIfItWasOffBefore) {
  EXPECT_NEAR(profit_of_a_day(hydro_plant), 2400, 1e-5);
  EXPECT_NEAR(profit_of_a_day(hydro_plant, {"assets.hydro.initial_mw=0"}), 2400 - 100, 1e-5);
}

const std::string heating_plant = R"(
[assets.chp]
type = "chp"
size_mw = 4
efficiencies = [0.4]
fuel_eur_per_mwh = 28
min_load = 0.25
heat_demand_mw = 3
heat_per_power = 1.5
boiler_eur_per_mwh = 20
)";

TEST(HeatingChp, FollowsItsHeatDemandUnlessItHasAStore) {
  // A MWh costs 70, and saves 30 of boiler heat. The demand takes the heat of 2 MW.
  const std::string one_dear_hour = "market.day_ahead.forecast=" + by_hour({140}, 30);
  EXPECT_NEAR(profit_of_a_day(heating_plant), 24 * 2 * 10, 1e-5);
  EXPECT_NEAR(profit_of_a_day(heating_plant, {one_dear_hour}), 2 * 100, 1e-5);
  EXPECT_NEAR(profit_of_a_day(heating_plant, {one_dear_hour, "assets.chp.heat_store_mwh=3"}),
              3 * 100, 1e-5);
}

TEST(HeatingChp, NamesAHeatDemandThatCannotBeMet) {
  expect_refused(heating_plant,
                 {"assets.chp.boiler_mw=1", "assets.chp.heat_demand_mw=" + by_hour({3, 3, 9}, 3)},
                 {"heat demand of \"chp\"", "2024-05-06T02:00", "2 MW", "boiler_mw"});
}

const std::string solar_tower = R"(
[assets.tower]
type = "solar_thermal"
size_mw = 4
field_mw = 20
store_mwh = 20
edge = 0
efficiencies = [[0.5, 0.25], [1, 0.4]]
start_loss_hours = 0.5
discharge_efficiency = 0.9
)";

TEST(SolarThermal, StoresItsHeatForTheDearHour) {
  // Of 16 MWh, 14.4 come back. The start takes 5, and 9.4 lie 70 % of the way from 8 to 10.
  EXPECT_NEAR(
      profit_of_a_day(solar_tower, {"assets.tower.forecast=" + by_hour({0.8}, 0),
                                    "market.day_ahead.forecast=" + by_hour({10, 10, 100}, 10)}),
      100 * (2 + 0.7 * 2), 1e-5);
}

const std::string village = R"(
[network]
buses = [1, 2]
lines.feeder = { from = 1, to = 2, reactance = 0.1, limit_mw = 5 }
connections.main = { bus = 1, limit_mw = { import = 8, export = 0 } }
[assets.village]
type = "demand"
bus = 2
profiles.usual.load_mw = 3
)";

TEST(Network, NamesWhatItCannotRun) {
  EXPECT_NEAR(profit_of_a_day(village, {"assets.village.tariff_eur_per_mwh=80"}), 24 * 3 * 30,
              1e-5);
  const std::string peak = "assets.village.profiles.usual.load_mw=" + by_hour({3, 3, 3, 7}, 3);
  for (const char* strategy : {"operation.strategy=stochastic", "operation.strategy=intraday"})
    expect_refused(village, {peak, strategy},
                   {"demand of \"village\"", "2024-05-06T03:00", "2 MW"});
  expect_refused(village, {"assets.village.bus=7"}, {"assets.village.bus", "\"7\" is unknown"});
  expect_refused(village, {"network.lines.feeder.to=3"},
                 {"network.lines.feeder.to", "\"3\" is unknown"});
  expect_refused(village, {"network.buses=[1, 2, 'farm']"}, {"\"farm\" is islanded at all times"});
  expect_refused(village, {"assets.village.min_energy_mwh=80"},
                 {"2024-05-06", R"("usual" of "village")", "72 MWh"});
  expect_refused(village + hydro_plant, {}, {"assets.hydro.bus is missing"});
  expect_refused(village, {"network.lines.village={from=1,to=2,reactance=1}"},
                 {"assets.village", "another"});
}

TEST(Network, NoStrategyLeavesALimitOutSilently) {
  const std::string wind = "[assets]\nwind = { type = \"wind\", size_mw = 10, forecast = 0.8 }\n";
  EXPECT_NEAR(profit_of_a_day(wind, {"market.grid_limit_mw=5", "operation.strategy=forecast"}),
              24 * 5 * 50, 1e-5);
  EXPECT_NEAR(profit_of_a_day(wind, {"market.grid_limit_mw=5", "operation.strategy=greedy"}),
              24 * 5 * 50, 1e-5);
  expect_refused(village, {"operation.strategy=greedy"}, {"greedy", "cannot honour"});
  expect_refused(wind, {"market.grid_limit_mw=5", "market.curtailment=false"}, {"curtailable"});
  expect_refused(village, {"market.grid_limit_mw=5"}, {"network.connections"});
  expect_refused(hydro_plant, {"operation.strategy=forecast"}, {"assets.hydro.type", "intraday"});
  expect_refused(hydro_plant, {"operation.rolling_hours=4"}, {"rolling"});
  expect_refused(hydro_plant, {"assets.hydro.bus=1"}, {"no buses"});
  expect_refused(heating_plant, {"assets.chp.host_load_mw=1"}, {"follows a host"});
  expect_refused(solar_tower,
                 {"assets.tower.forecast=1", "assets.tower.efficiencies=[[0.5, 0.1], [1, 0.4]]"},
                 {"more heat"});
}

/// The search must find the best of all portfolios, and any bound must lie above it.
void expect_search_to_match_enumeration(const std::string& assets, const Keys& keys,
                                        bool has_bound = true) {
  const Session session(Folder().study(one_day + assets, keys));
  std::vector<Portfolio> all{make_portfolio(session.study())};
  for (const std::size_t gene : ranged_sizes(session.study())) {
    const SizeRange& values = session.study().sizes[gene].values;
    for (const Portfolio& base : std::vector(all)) {
      for (std::size_t i = 1; i < values.count(); ++i) all.emplace_back(base)[gene] = values.at(i);
    }
  }
  std::vector<Evaluation> scored(all.size());
  session.evaluator().evaluate(
      all, {.marks_unmet = true},
      [&](std::size_t i, Evaluation one) { scored[i] = std::move(one); }, "", Monitor::none());
  std::erase_if(scored, [](const Evaluation& one) { return !one.infeasible.empty(); });
  const Evaluation best = std::ranges::max(scored, {}, &Evaluation::fitness);
  const Outcome outcome = optimize(session);
  EXPECT_NEAR(outcome.evaluations[outcome.best()].fitness, best.fitness,
              1e-3 * std::abs(best.fitness));
  EXPECT_NE(best.portfolio, all.front());
  EXPECT_NE(best.portfolio, all.back());
  EXPECT_EQ(outcome.search.value().fitness_bound.has_value(), has_bound);
  EXPECT_GE(outcome.search->fitness_bound.value_or(1e99), best.fitness - 1e-3);
}

TEST(Sizing, ABatteryBehindAConnectionHasABound) {
  expect_search_to_match_enumeration(
      R"(
[assets.pv]
type = "pv"
size_mw = { min = 6, max = 14, step = 2 }
capex_eur_per_mw = 200_000
error.sigma = 0.1
[assets.battery]
type = "battery"
size_mw = { min = 0, max = 8, step = 1 }
hours = 2
capex_eur_per_mw = 250_000
)",
      {"market.grid_limit_mw=5", "search.objective=profit", "scenarios.count=4",
       "search.population=6", "search.validate=4",
       "assets.pv.forecast=" + by_hour({0, 0.2, 0.5, 0.9, 1, 0.9, 0.5, 0.2}, 0)});
}

TEST(Sizing, APlantAtWholeLevelsIsSizedToItsHeatDemandAndNotToItsRelaxation) {
  for (const std::string boiler : {"10", "1.4"}) {
    expect_search_to_match_enumeration(
        R"(
[assets.chp]
type = "chp"
size_mw = { min = 0.5, max = 6, step = 0.5 }
efficiencies = [0.4]
fuel_eur_per_mwh = 10
heat_per_power = 1
boiler_eur_per_mwh = 60
capex_eur_per_mw = 100_000
)",
        {"search.objective=profit", "assets.chp.boiler_mw=" + boiler,
         "assets.chp.heat_demand_mw=" + by_hour({2.7, 2.7, 2.7, 2.7, 2.7, 2.7}, 1.6)});
  }
}

TEST(Sizing, APoolThatCannotBeSuppliedLeavesTheOtherPortfoliosFeasible) {
  const Outcome outcome =
      optimize(Session(Folder().study(one_day + R"(
[assets.hydro]
type = "dispatchable"
size_mw = 1
[assets.heaters]
type = "p2h_pool"
bus = "island"
units = { min = 0, max = 10, step = 5 }
power_kw = 15
store_kwh = 30
heat_demand_kw = 5
[network]
buses = ["main", "island"]
connections.main = { bus = "main", limit_mw = 5 }
connections.other = { bus = "island", limit_mw = { import = 0, export = 5 } }
)",
                                      {"search.objective=profit", "assets.hydro.bus='main'"})));
  ASSERT_EQ(outcome.evaluations.size(), 1);
  EXPECT_EQ(outcome.evaluations[0].portfolio[1], 0);
  EXPECT_NEAR(outcome.search->fitness_bound.value(), outcome.evaluations[0].fitness, 10);
}

TEST(Sizing, PlantsAndDemandsAreSizedOnScenarios) {
  expect_search_to_match_enumeration(
      hydro_plant + solar_tower + R"(
[assets.works]
type = "demand"
units = { min = 0, max = 1, step = 1 }
tariff_eur_per_mwh = 60
profiles = { day.load_mw = 1, night.load_mw = 2 }
)",
      {"search.objective=profit", "scenarios.count=2", "search.validate=2",
       "search.polish_windows=0", "market.grid_limit_mw=6",
       "assets.hydro.size_mw={min=4,max=12,step=4}", "assets.hydro.capex_eur_per_mw=3e5",
       "assets.tower.size_mw={min=0,max=4,step=4}", "assets.tower.error.sigma=0.1",
       "assets.tower.forecast=" + by_hour({0.8, 0.8}, 0)},
      false);
}

}  // namespace
}  // namespace derfolio::test
