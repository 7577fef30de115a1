// Real-time operation with every kind of asset and product, on random series.
#include <fmt/format.h>

#include <cmath>

#include "support/property.hpp"
#include "support/real_time.hpp"

namespace derfolio::test {
namespace {

constexpr std::size_t random_days = 6;
constexpr std::size_t days_before_the_study = 2;

const std::string everything = R"(
study = { start = 2024-05-08, days = 4 }
operation = { strategy = "greedy", on = "outturn" }
market.day_ahead = { forecast = "persistence", actual = $price }
market.imbalance = { spread_eur_per_mwh = 30, actual = $price_of_imbalance, zone_sign = $signed_zone }
[market.reserve]
history_days = 2
secondary.activation = $signed_signal
secondary.up = { price_eur_per_mwh = $price_a, volume_mw = $volume_a, quantity_factor = 1.3 }
secondary.down = { price_eur_per_mwh = $price_b, price_factor = 1.1 }
replacement.up = { price_eur_per_mwh = $price_c, price_factor = 0.9 }
replacement.down = { price_eur_per_mwh = $price_d, volume_mw = $volume_b }
[assets]
wind = { type = "wind", size_mw = 3, forecast = "persistence", actual = $wind, premium_eur_per_mwh = 9 }
sun = { type = "pv", size_mw = 2, forecast = $sun_forecast, actual = $sun }
host = { type = "chp", size_mw = 2, host_load = $host, engines = 3, efficiencies = [0.4], fuel_eur_per_mwh = $price_of_fuel, reserve = ["secondary"] }
plant = { type = "chp", size_mw = 1, efficiencies = [0.3, 0.4], fuel_eur_per_mwh = 20, premium_eur_per_mwh = 4 }
battery = { type = "battery", size_mw = 1, hours = 3, soc_min = 0.1, wear_eur_per_mwh = 6, discharge_curve = [[0, 0.2], [0.5, 1]] }
heaters = { type = "p2h_pool", units = 200, power_kw = 2, store_kwh = 5, efficiency = 3, loss_per_hour = 0.02, heat_demand_kw = $heat }
cars = { type = "ev_pool", units = 50, power_kw = 11, battery_kwh = 50, trip_kwh = 10, v2g = true, reserve = [], connected = [0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.8, 0.6, 0.4, 0.3, 0.3, 0.3, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9, 0.9, 0.9, 0.9] }
)";

double random_value(Random& random, const std::string& column) {
  if (column.starts_with("price")) return between(random, -40, 160);
  return between(random, column.starts_with("signed") ? -1 : 0, 1);
}

Hours random_hours(Random& random) {
  Hours hours;
  for (const char* column : {"price", "price_of_imbalance", "price_of_fuel", "price_a", "price_b",
                             "price_c", "price_d", "signed_zone", "signed_signal", "volume_a",
                             "volume_b", "wind", "sun_forecast", "sun", "host", "heat"}) {
    for (std::size_t t = 0; t < 24 * random_days; ++t)
      hours[column].push_back(random_value(random, column));
  }
  return hours;
}

std::vector<std::string> random_markets(Random& random) {
  return {
      fmt::format("study.step_minutes={}", one_of(random, {60, 60, 15})),
      fmt::format("market.imbalance.rule={}", one_of(random, {"dual", "single"})),
      fmt::format("market.reserve.lead_hours={}", one_of(random, {0, 4, 4, 24})),
      fmt::format("market.reserve.block_hours={}", one_of(random, {1, 4, 24})),
      fmt::format("market.reserve.expected_error={}", one_of(random, {"day_before", "latest"}))};
}

/// Checks one step of one scenario apart from the code under test, and returns its cash per hour.
double audit_step(const Plan& plan, std::size_t t, std::size_t s, std::vector<double>& levels) {
  const auto& [window, schedule] = plan;
  const double dt = window.prices.step_hours;
  double sold = schedule.bid_mw[t] + schedule.surplus_mw(t, s) - schedule.shortfall_mw(t, s);
  double cash = schedule.bid_mw[t] * window.prices.day_ahead(t, s) +
                schedule.surplus_mw(t, s) * window.prices.surplus(t, s) -
                schedule.shortfall_mw(t, s) * window.prices.shortfall(t, s);
  for (const ReserveTrade& trade : schedule.reserve) {
    const double mw = trade.product % 2 == 0 ? trade.called_mw(t, s) : -trade.called_mw(t, s);
    EXPECT_GE(trade.called_mw(t, s), 0);
    EXPECT_LE(trade.called_mw(t, s), trade.accepted_mw(t, s));
    EXPECT_LE(trade.accepted_mw(t, s), trade.offered_mw(t, s));
    sold += mw;
    cash += mw * trade.price_eur_per_mwh[t];
  }
  double made = window.fleet.output_mw(t, s);
  for (std::size_t i = 0; i < schedule.curtailed_mw.size(); ++i) {
    const double mw = schedule.curtailed_mw[i](t, s);
    EXPECT_TRUE(mw >= 0 && mw <= window.fleet.curtailments[i].limit_mw(t, s));
    made -= mw;
    cash -= mw * window.fleet.curtailments[i].margin_eur_per_mwh;
  }
  const Generator& host = window.fleet.generators[0];
  const double moved = schedule.generated_mw[0](t, s);
  const double plant = schedule.generated_mw[1](t, s);
  EXPECT_TRUE(moved >= -host.band[t].down_mw && moved <= host.band[t].up_mw);
  EXPECT_THAT(plant, testing::AnyOf(0, 0.5, 1));
  made += moved + plant;
  cash -= moved * host.fuel_eur_per_mwh(t, 0) + plant * (20 / (plant == 1 ? 0.4 : 0.3) - 4);
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const Store& store = window.fleet.stores[i];
    const Store::Step& step = store.steps[t];
    const double in = schedule.stores[i].charge_mw(t, s);
    const double out = schedule.stores[i].discharge_mw(t, s);
    EXPECT_TRUE(in * out == 0 && in <= step.charge_limit_mw + 1e-12 &&
                out <= step.discharge_limit_mw + 1e-12);
    levels[i] = store.keep * levels[i] - step.draw_mwh +
                dt * (in * step.charge_efficiency - out / store.discharge_efficiency);
    EXPECT_NEAR(schedule.stores[i].level_mwh(t, s), levels[i], 1e-9);
    EXPECT_TRUE(levels[i] > step.low_mwh - 1e-9 && levels[i] < step.high_mwh + 1e-9) << store.name;
    made += out - in;
    cash -= out * store.wear_eur_per_mwh;
  }
  EXPECT_NEAR(made, sold, 1e-9);
  return cash;
}

TEST(GreedyProperty, EnergyAndCashBalanceInEveryStep) {
  for_all(12, [](Random& random) {
    auto keys = random_markets(random);
    if (random.chance(0.4))
      keys.insert(keys.end(), {"operation.on=scenarios", "scenarios.count=2"});
    const Operated run(everything, random_hours(random), keys);
    for (std::size_t s = 0; s < run.session().study().scenario_count; ++s) {
      std::vector<double> levels;
      for (const Store& store : run.day(0).window.fleet.stores) levels.push_back(store.start_mwh);
      for (std::size_t day = 0; day < run.windows().size(); ++day) {
        const Problem& window = run.day(day).window;
        double cash = window.fleet.margins_eur[s] + window.fleet.reimbursements_eur[s];
        for (std::size_t t = 0; t < window.steps(); ++t) {
          cash += window.prices.step_hours * audit_step(run.day(day), t, s, levels);
        }
        EXPECT_NEAR(run.windows()[day].profits_eur[s], cash, 1e-6);
      }
    }
  });
}

/// By step of the study.
struct Decisions {
  std::vector<double> bids;
  std::vector<std::vector<double>> offers;
  std::vector<std::vector<double>> dispatch;

  explicit Decisions(const Operated& run) {
    for (std::size_t day = 0; day < run.windows().size(); ++day) {
      const Schedule& schedule = run.day(day).schedule;
      for (std::size_t t = 0; t < schedule.bid_mw.size(); ++t) {
        bids.push_back(schedule.bid_mw[t]);
        auto& offer = offers.emplace_back();
        for (const ReserveTrade& trade : schedule.reserve) {
          offer.insert(offer.end(), {trade.price_eur_per_mwh[t], trade.offered_mw(t, 0)});
        }
        auto& moves = dispatch.emplace_back();
        for (const Matrix& power : schedule.generated_mw) moves.push_back(power(t, 0));
        for (const Matrix& power : schedule.curtailed_mw) moves.push_back(power(t, 0));
        for (const StoreDispatch& store : schedule.stores) moves.push_back(store.level_mwh(t, 0));
      }
    }
  }
};

/// The first hour of the file whose value nobody knows at the start of hour `moment`.
std::size_t first_unknown(const std::string& column, std::size_t moment) {
  const auto day_after = [&](std::size_t published_at) {
    return 24 * ((moment + 24 - published_at) / 24 + 1);
  };
  if (column == "price") return day_after(13);
  // Plans, which are handed in with the bids.
  if (column == "sun_forecast" || column == "host" || column == "heat") return day_after(12);
  return moment;
}

TEST(GreedyProperty, NoDecisionChangesWithWhatIsNotYetKnown) {
  for_all(20, [](Random& random) {
    auto keys = random_markets(random);
    const std::size_t lead = one_of(random, {0U, 4U, 8U});
    const std::size_t block = one_of(random, {1U, 4U, 24U});
    keys.insert(keys.end(), {fmt::format("market.reserve.lead_hours={}", lead),
                             fmt::format("market.reserve.block_hours={}", block)});
    const std::size_t moment = 30 + random.below(50);
    Hours hours = random_hours(random);
    const Decisions before(Operated(everything, hours, keys));
    for (auto& [column, values] : hours) {
      for (std::size_t t = first_unknown(column, moment + 24 * days_before_the_study);
           t < values.size(); ++t) {
        values[t] = random_value(random, column);
      }
    }
    const Decisions after(Operated(everything, hours, keys));

    const std::size_t per_hour = before.bids.size() / (24 * (random_days - days_before_the_study));
    for (std::size_t t = 0; t < before.bids.size(); ++t) {
      const std::size_t hour = t / per_hour;
      EXPECT_TRUE(hour / 24 * 24 > moment + 12 || before.bids[t] == after.bids[t]) << hour;
      EXPECT_TRUE(hour / block * block > moment + lead || before.offers[t] == after.offers[t])
          << hour;
      EXPECT_TRUE(hour >= moment || before.dispatch[t] == after.dispatch[t]) << hour;
    }
    EXPECT_NE(before.dispatch, after.dispatch);
  });
}

TEST(GreedyProperty, TheImbalancePriceAndTheZonesSignMoveNoAsset) {
  for_all(4, [](Random& random) {
    const auto keys = random_markets(random);
    Hours hours = random_hours(random);
    const Operated before(everything, hours, keys);
    for (const char* column : {"price_of_imbalance", "signed_zone"})
      std::ranges::reverse(hours[column]);
    const Operated after(everything, hours, keys);
    EXPECT_EQ(Decisions(before).dispatch, Decisions(after).dispatch);
    EXPECT_NE(before.windows()[0].profits_eur, after.windows()[0].profits_eur);
  });
}

}  // namespace
}  // namespace derfolio::test
