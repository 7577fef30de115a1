// Capacity markets and intraday auctions in the predictive backtest, against arithmetic.
#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "derfolio/market/ledger.hpp"
#include "support/real_time.hpp"

namespace derfolio::test {
namespace {

/// Energy is worth nothing, and the battery is lossless and half full.
std::string capacity_study(const std::string& market, int days = 1, double hours = 4) {
  return fmt::format(R"(
study = {{ start = 2024-05-06, days = {} }}
scenarios.count = 1
market.day_ahead.forecast = 0
market.imbalance.spread_eur_per_mwh = 1000
assets.battery = {{ type = "battery", size_mw = 1, hours = {}, charge_efficiency = 1, discharge_efficiency = 1 }}
market.capacity.product = {{ {} }})",
                     days, hours, market);
}

Ledger ledger_of_day(const Operated& run, std::size_t day = 0) {
  return ledgers(run.day(day).window, run.day(day).schedule)[0];
}

TEST(CapacityBacktest, OffersFollowTheForecastAndArePaidTheRealPrice) {
  const Operated run(
      capacity_study("direction = 'both', headroom = 1.25, forecast = 10, actual = 7"), {}, {},
      RunAs::backtest);
  EXPECT_NEAR(ledger_of_day(run).capacity, 0.8 * 24 * 7, 0.02);
  const Operated unwanted(capacity_study("direction = 'both', forecast = -1, actual = 7"), {}, {},
                          RunAs::backtest);
  EXPECT_NEAR(ledger_of_day(unwanted).capacity, 0, 1e-6);
}

TEST(CapacityBacktest, APayAsBidAuctionPaysTheOwnPriceOrIsLost) {
  const Operated run(
      capacity_study("direction = 'both', forecast = 10, actual = 11, marginal = $highest"),
      {{"highest", hours_of({9, 9, 9, 9}, 12)}}, {}, RunAs::backtest);
  EXPECT_EQ(run.day(0).schedule.capacity[0].held_mw(3, 0), 0);
  EXPECT_NEAR(ledger_of_day(run).capacity, 20 * 10, 0.02);
}

TEST(CapacityBacktest, PricesComeDownAfterLostAuctions) {
  const Operated run(capacity_study("direction = 'both', forecast = 10, marginal = 7.2", 3), {}, {},
                     RunAs::backtest);
  EXPECT_EQ(ledger_of_day(run, 0).capacity, 0);
  EXPECT_NEAR(ledger_of_day(run, 2).capacity, 24 * 7, 0.02);
}

TEST(CapacityBacktest, AFrequencyCallsByItsDroopBeyondTheDeadBand) {
  const Operated run(capacity_study("direction = 'both', headroom = 2, forecast = 10, "
                                    "activation_actual = { frequency = $mains }"),
                     {{"mains", hours_of({49.9, 50.005, 50.05, 49.7}, 50)}}, {}, RunAs::backtest);
  const CapacityProduct& market = run.day(0).window.capacity[0];
  EXPECT_THAT(market.called_up,
              testing::Pointwise(testing::DoubleNear(1e-9), hours_of({0.5, 0, 0, 1}, 0)));
  EXPECT_THAT(market.called_down,
              testing::Pointwise(testing::DoubleNear(1e-9), hours_of({0, 0, 0.25}, 0)));
  EXPECT_EQ(ledger_of_day(run).penalties, 0);
}

TEST(CapacityBacktest, ACallBeyondTheStoredEnergyCostsThePenalty) {
  // All its power is sold both ways, so it cannot recharge. It holds 2 of the 24 MWh that are
  // called.
  const Operated run(
      capacity_study("direction = 'both', hold_hours = 0, forecast = 10, activation_actual = "
                     "$signal, energy_eur_per_mwh = 50, penalty_eur_per_mwh = 300"),
      {{"signal", hours_of({}, -1)}}, {}, RunAs::backtest);
  EXPECT_NEAR(ledger_of_day(run).penalties, -22 * 300, 1);
  EXPECT_NEAR(ledger_of_day(run).capacity_energy, -2 * 50, 0.1);
}

TEST(CapacityPlan, APlantOffersThePowerThatItDoesNotRun) {
  const Operated run(capacity_study("direction = 'up', forecast = 10, assets = ['dam']") +
                         "\nassets.dam = { type = 'dispatchable', size_mw = 3, min_mw = 1, "
                         "variable_cost_eur_per_mwh = 4 }",
                     {});
  EXPECT_NEAR(run.profit_eur(), 24 * (2 * 10 - 1 * 4), 1e-3);
}

TEST(IntradayBacktest, TradesOnItsForecastAndSkipsADayWithoutPrices) {
  const std::string study = capacity_study("direction = 'up', forecast = -1", 2) + R"(
market.intraday.evening = { gate_hour = 22, from_hour = 0, price_eur_per_mwh = $real, forecast = $expected })";
  auto real = hours_of({80}, 0, 2);
  std::fill(real.begin() + 24, real.end(), std::numeric_limits<double>::quiet_NaN());
  const Operated run(study, {{"real", real}, {"expected", hours_of({100}, 0, 2)}},
                     {"assets.battery.wear_eur_per_mwh=1"}, RunAs::backtest);
  EXPECT_NEAR(ledger_of_day(run, 0).intraday, 80, 0.01);
  EXPECT_EQ(ledger_of_day(run, 1).intraday, 0);
  EXPECT_THAT(run.session().warnings(),
              testing::Contains(testing::HasSubstr("1 of 2 days lack prices")));
}

}  // namespace
}  // namespace derfolio::test
