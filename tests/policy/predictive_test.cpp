// The predictive controller against the plan, and against answers by hand.
#include <cmath>

#include <fmt/format.h>

#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/property.hpp"
#include "support/random_study.hpp"
#include "support/study_parts.hpp"

namespace derfolio::test {
namespace {

/// Some assets, and on how many random days they are tried.
struct KnownCase {
  std::string name;
  std::string assets;
  int tries = 10;
};

class WithEverythingKnown : public testing::TestWithParam<KnownCase> {};

TEST_P(WithEverythingKnown, AnyDayEarnsThePlan) {
  for_all(GetParam().tries, [](Random& random) {
    const std::string study = part::days(1) + part::certain_market + GetParam().assets;
    const HourlyColumns hours = random_hours(random);
    const std::vector<std::string> keys{"backtest.lookahead_hours=0"};
    const double planned = Operated(study, hours, keys).profit_eur();
    EXPECT_GE(Operated(study, hours, keys, RunAs::backtest).profit_eur(),
              planned - 0.01 * std::abs(planned));
  });
}

std::vector<KnownCase> known_cases() {
  using namespace part;  // NOLINT(google-build-using-namespace)
  const std::string daily_reserve =
      "\noperation.offers = true\nmarket.reserve.replacement.up = { price_eur_per_mwh = " +
      by_hour({90, 200, 250}, 120) + ", activation = 0.5, capacity_eur_per_mw_hour = 8 }";
  return {{"battery", battery},
          {"chp", chp},
          {"cars", cars},
          {"heaters", heaters},
          {"all", on_the_kernel + certain_wind},
          {"all_behind_a_limit", on_the_kernel + certain_wind + grid_limit},
          {"commitment", committed, 3},
          {"heat", heat_led, 3},
          {"solar_thermal", solar_thermal, 3},
          {"demand", demand, 3},
          {"households", "\ntariff.energy_eur_per_mwh = 200" + std::string(R"(
assets.homes = { type = "household_pool", units = 500, battery_kw = 2, hours = 2, load_kw = $load, load_forecast_kw = $load, pv_kw = $sun, pv_forecast_kw = $sun })"),
           3},
          {"offers", battery + chp + daily_reserve, 3}};
}

INSTANTIATE_TEST_SUITE_P(Assets, WithEverythingKnown, testing::ValuesIn(known_cases()),
                         [](const auto& one) { return one.param.name; });

TEST(Predictive, OverEightKnownWeeksItGainsWhatThePlanDoes) {
  const std::vector<std::vector<std::string>> portfolios{
      {"battery=2"},
      {"chp=1"},
      {"cars=100"},
      {"heaters=100"},
      {"battery=2", "chp=1", "cars=100", "heaters=100"}};
  for (const bool limited : {false, true}) {
    std::vector<std::string> keys{
        "study.start=2025-02-17", "study.days=56", "scenarios.count=1",
        R"(market.day_ahead={ forecast = { file = "../scenarios/synthetic_year.csv", column = "price" } })"};
    for (const std::string site : {"wind", "solar"}) {
      const std::string column = site == "wind" ? "wind_actual" : "pv_actual";
      keys.insert(keys.end(), {fmt::format("assets.{}.forecast.column={}", site, column),
                               "assets." + site + ".error.sigma=0"});
    }
    if (limited) keys.emplace_back("market.grid_limit_mw=9");
    const Session session(load_study(source_folder / "config/demo.toml", keys));
    for (const auto& sizes : std::span(portfolios).last(limited ? 1 : portfolios.size())) {
      const Outcome outcome =
          evaluate(session, make_portfolio(session.study(), sizes), {.backtest = true});
      const Details& details = outcome.details.value();
      const double planned =
          outcome.evaluations[0].expected_profit_eur - details.baseline.expected_profit_eur;
      const double earned =
          outcome.backtest()->profit_eur - details.baseline_backtest.value().profit_eur;
      EXPECT_GE(earned, planned - 0.01 * std::abs(planned))
          << sizes[0] << (limited ? ", limited" : "");
    }
  }
}

const std::string ideal_battery = R"(
assets.battery = { type = "battery", size_mw = 1, hours = 1, edge = 0, charge_efficiency = 1, discharge_efficiency = 1, wear_eur_per_mwh = 2 })";

TEST(Predictive, LookingPastMidnightBuysInTheEveningForTheMorning) {
  std::vector<double> day = hours_of({90}, 50);
  day.back() = 10;
  const std::string study =
      part::days(3) + ideal_battery +
      "\nmarket.imbalance.spread_eur_per_mwh = 1000\nmarket.day_ahead.forecast = " +
      by_hour(day, 0);
  EXPECT_NEAR(Operated(study, {}, {}, RunAs::backtest).profit_eur(), 2 * (90 - 10 - 2), 1e-2);
  EXPECT_NEAR(Operated(study, {}, {"backtest.lookahead_hours=0"}, RunAs::backtest).profit_eur(), 0,
              1e-2);
}

TEST(Predictive, BidsOnTheForecastAndIsPaidTheRealPrices) {
  const std::string study = part::days(1, 4) + ideal_battery +
                            "\nmarket.imbalance.spread_eur_per_mwh = 1000\nmarket.day_ahead = { "
                            "error.sigma = 1, forecast = " +
                            by_hour({10, 90}, 70) + ", actual = " + by_hour({40, 45}, 0) + " }";
  EXPECT_NEAR(Operated(study, {}, {"risk.beta=0"}, RunAs::backtest).profit_eur(), 45 - 40 - 2,
              1e-2);
}

TEST(Predictive, TheBatteryShiftsASurplusToAShortfall) {
  const std::string study = part::days(1) + ideal_battery + R"(
market = { day_ahead.forecast = 50, imbalance.spread_eur_per_mwh = 30 }
assets.wind = { type = "wind", size_mw = 2, forecast = 0.5, error = { sigma = 0.1, ma = [-0.9] }, actual = )" +
                            by_hour({0.5, 0.6, 0.4}, 0.5) + " }";
  const Operated run(study, {}, {}, RunAs::backtest);
  const Operated alone(study, {}, {"assets.battery.size_mw=0"}, RunAs::backtest);
  EXPECT_NEAR(alone.profit_eur(), 24 * 50 - 2 * 0.2 * 30, 1e-2);
  EXPECT_GT(run.profit_eur(), alone.profit_eur() + 1);
  EXPECT_LE(run.profit_eur(), 24 * 50 - 0.2 * 2 + 1e-2);
}

TEST(Predictive, WhatAChargeCurveHoldsBackIsImbalance) {
  const std::string study =
      part::days(1) + ideal_battery +
      "\nmarket.imbalance.spread_eur_per_mwh = 1000\nmarket.day_ahead.forecast = " +
      by_hour({10, 90}, 70);
  const Operated run(study, {}, {"assets.battery.charge_curve=[[0, 0.6], [1, 0.6]]"},
                     RunAs::backtest);
  const Schedule& schedule = run.day(0).schedule;
  EXPECT_NEAR(schedule.stores[0].charge_mw(0, 0), 0.6, 1e-6);
  EXPECT_NEAR(schedule.surplus_mw(0, 0), -schedule.bid_mw[0] - 0.6, 1e-6);
}

}  // namespace
}  // namespace derfolio::test
