#include "support/random_study.hpp"

#include <fmt/format.h>

#include "support/property.hpp"

namespace derfolio::test {

const std::string everything_greedy = R"(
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

HourlyColumns random_hours(Random& random) {
  HourlyColumns hours;
  for (const char* column : {"price",         "price_of_imbalance",
                             "price_of_fuel", "price_a",
                             "price_b",       "price_c",
                             "price_d",       "signed_zone",
                             "signed_signal", "volume_a",
                             "volume_b",      "wind",
                             "sun_forecast",  "sun",
                             "host",          "heat",
                             "load",          "price_later",
                             "wind_later",    "called",
                             "price_held",    "price_highest"}) {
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

namespace {

std::vector<double> moves_in(const Schedule& schedule, std::size_t t) {
  std::vector<double> moves;
  for (const Trade& trade : schedule.trades) moves.push_back(trade.sold_mw[t]);
  for (const CapacityTrade& trade : schedule.capacity) moves.push_back(trade.held_mw(t, 0));
  for (const Matrix& power : schedule.generated_mw) moves.push_back(power(t, 0));
  for (const Matrix& power : schedule.curtailed_mw) moves.push_back(power(t, 0));
  for (const StoreDispatch& store : schedule.stores) moves.push_back(store.level_mwh(t, 0));
  for (const DemandDispatch& demand : schedule.demands) moves.push_back(demand.load_mw(t, 0));
  return moves;
}

}  // namespace

Decisions::Decisions(const Operated& run) {
  for (std::size_t day = 0; day < run.windows().size(); ++day) {
    const Schedule& schedule = run.day(day).schedule;
    for (std::size_t t = 0; t < schedule.bid_mw.size(); ++t) {
      bids.push_back(schedule.bid_mw[t]);
      auto& offer = offers.emplace_back();
      const bool as_bid =
          run.session().study().market.reserve.pricing == ReserveRules::Pricing::as_bid;
      for (const ReserveTrade& trade : schedule.reserve)
        offer.insert(offer.end(),
                     {as_bid ? trade.price_eur_per_mwh[t] : 0, trade.offered_mw(t, 0)});
      dispatch.push_back(moves_in(schedule, t));
    }
  }
}

}  // namespace derfolio::test
