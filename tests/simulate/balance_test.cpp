// What the simulator books, against a replay that shares no code with it.
#include <fmt/format.h>

#include "derfolio/market/ledger.hpp"
#include "support/property.hpp"
#include "support/random_study.hpp"
#include "support/replay.hpp"
#include "support/study_parts.hpp"

namespace derfolio::test {
namespace {

/// A named study, and how it is run.
struct BalanceCase {
  std::string name;
  std::string study;
  RunAs how = RunAs::backtest;
};

class Balance : public testing::TestWithParam<BalanceCase> {};

TEST_P(Balance, EveryStepKeepsTheLimitsAndItsEnergyAndCashAddUp) {
  for_all(2, [](Random& random) {
    const Operated run(GetParam().study, random_hours(random), {}, GetParam().how);
    for (std::size_t day = 0; day < run.windows().size(); ++day) {
      const auto& [window, schedule] = run.day(day);
      Replay replayed = replay(window, schedule);
      // A bid is limited by what was forecast, and the replay has only what came true.
      std::erase_if(replayed.violations,
                    [](const std::string& text) { return text.starts_with("bid is"); });
      EXPECT_THAT(replayed.violations, testing::IsEmpty());
      EXPECT_THAT(run.windows()[day].profits_eur,
                  testing::Pointwise(testing::DoubleNear(1e-3), replayed.profits));
      for (std::size_t i = 0; day > 0 && i < schedule.stores.size(); ++i)
        EXPECT_EQ(window.start_mwh(i, 0), run.day(day - 1).schedule.stores[i].level_mwh(23, 0));
    }
  });
}

std::vector<BalanceCase> balance_cases() {
  using namespace part;  // NOLINT(google-build-using-namespace)
  const std::string forecasts = days(3, 3) + forecast_market + forecast_sites;
  const std::string brief = days(2, 2) + forecast_market + forecast_sites +
                            "\nbacktest = { lookahead_hours = 4, replan_minutes = 240 }";
  const std::string rolling = "\noperation.rolling_hours = 6";
  return {
      {"predictive", forecasts + on_the_kernel},
      {"predictive_behind_a_limit", forecasts + on_the_kernel + grid_limit},
      {"predictive_with_capacity", forecasts + battery + capacity + evening_auction},
      {"predictive_rarely_replanned",
       forecasts + on_the_kernel + grid_limit + "\nbacktest.replan_minutes = 360"},
      {"predictive_with_commitment", brief + committed + heat_led + grid_limit},
      {"predictive_with_solar_thermal", brief + solar_thermal + demand},
      {"predictive_on_a_network", days(2, 2) + forecast_market + meshed_network},
      {"greedy_behind_a_limit",
       forecasts + on_the_kernel + grid_limit + "\noperation.strategy = 'greedy'", RunAs::strategy},
      {"rolling_behind_a_limit", forecasts + on_the_kernel + grid_limit + rolling, RunAs::strategy},
      {"rolling_with_offers",
       days(2, 2) + forecast_market + battery + heaters + reserve + rolling +
           "\noperation.offers = true",
       RunAs::strategy}};
}

INSTANTIATE_TEST_SUITE_P(Policies, Balance, testing::ValuesIn(balance_cases()),
                         [](const auto& one) { return one.param.name; });

/// By name, a lossless store of each kind.
const std::map<std::string, std::string> lossless_stores{
    {"battery",
     R"(assets.store = { type = "battery", size_mw = 1, hours = 3, charge_efficiency = 1, discharge_efficiency = 1 })"},
    {"cars",
     R"(assets.store = { type = "ev_pool", units = 1000, power_kw = 11, battery_kwh = 100, trip_kwh = 5, charge_efficiency = 1, connected = [1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1] })"},
    {"heaters",
     R"(assets.store = { type = "p2h_pool", units = 200, power_kw = 5, store_kwh = 9, heat_demand_kw = 2 })"},
    {"homes", R"(tariff.energy_eur_per_mwh = 300
assets.store = { type = "household_pool", units = 500, battery_kw = 2, hours = 2, load_kw = 1, pv_kw = 0, round_trip = 1, auxiliary_w_per_kw = 0, average_efficiency = 1 })"}};

void expect_no_gain(const std::string& name, const std::vector<std::string>& keys, RunAs how) {
  for (const int days : {1, 3}) {
    const Operated run(
        part::days(days) +
            "\nmarket.day_ahead.forecast = 100\nmarket.imbalance.spread_eur_per_mwh = 1000\n" +
            lossless_stores.at(name),
        {}, keys, how);
    EXPECT_NEAR(run.profit_eur(), 0, 0.01)
        << name << ", " << keys.back() << ", " << days << " days";
  }
}

TEST(StoredEnergy, AtAFlatPriceNoStoreGainsUnderAnyStrategy) {
  for (const auto& [name, text] : lossless_stores) {
    const bool homes = name == "homes";
    const std::string controlled =
        homes ? "operation.strategy=self_consumption" : "operation.strategy=greedy";
    for (const std::string& key :
         {controlled, {"operation.strategy=stochastic"}, {"operation.rolling_hours=6"}})
      expect_no_gain(name, {key}, RunAs::strategy);
    expect_no_gain(name, {"backtest.controller=predictive"}, RunAs::backtest);
    if (homes) continue;
    expect_no_gain(name, {"operation.strategy=intraday"}, RunAs::strategy);
    expect_no_gain(name, {"backtest.controller=greedy"}, RunAs::backtest);
  }
}

TEST(StoredEnergy, WhatAHomeBatteryStartsWithIsBookedAtTheTariff) {
  const Operated run(
      part::days(1) +
          "\nmarket.day_ahead.forecast = 50\nmarket.imbalance.spread_eur_per_mwh = 10\n" +
          lossless_stores.at("homes"),
      {}, {"operation.strategy=self_consumption"});
  // 500 houses use up 2 kWh each.
  const Ledger ledger = ledgers(run.day(0).window, run.day(0).schedule)[0];
  EXPECT_NEAR(ledger.bills, 300, 1e-6);
  EXPECT_NEAR(ledger.stored_energy, -300, 1e-6);
}

TEST(UnservedDemand, IsBookedAtItsPriceAndEndsNoRun) {
  // The wind that was to heat them fails, and the grid gives only 0.3 of their 0.5 MW.
  const std::string study = part::days(1) + R"(
market = { day_ahead.forecast = 0, imbalance.spread_eur_per_mwh = 0, grid_limit_mw = 0.3 }
operation.unserved_eur_per_mwh = 700
assets.wind = { type = "wind", size_mw = 1, forecast = 1, actual = 0, error.sigma = 0 }
assets.heaters = { type = "p2h_pool", units = 500, power_kw = 2, store_kwh = 0, heat_demand_kw = 1 })";
  for (const char* key : {"backtest.controller=predictive", "backtest.controller=greedy"}) {
    const Operated run(study, {}, {key}, RunAs::backtest);
    EXPECT_NEAR(ledgers(run.day(0).window, run.day(0).schedule)[0].unserved, -700 * 0.2 * 24, 1e-2)
        << key;
  }
}

}  // namespace
}  // namespace derfolio::test
