#pragma once

#include <string>

/// Assets on the columns of `random_hours`, to put studies together from.
namespace derfolio::test::part {

inline const std::string battery = R"(
assets.battery = { type = "battery", size_mw = 1, hours = 3, soc_min = 0.1, wear_eur_per_mwh = 6 })";
inline const std::string chp = R"(
assets.chp = { type = "chp", size_mw = 1, efficiencies = [0.3, 0.4], fuel_eur_per_mwh = 20 })";
inline const std::string cars = R"(
assets.cars = { type = "ev_pool", units = 50, power_kw = 11, battery_kwh = 50, trip_kwh = 10, v2g = true, connected = [0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.8, 0.6, 0.4, 0.3, 0.3, 0.3, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9, 0.9, 0.9, 0.9] })";
inline const std::string heaters = R"(
assets.heaters = { type = "p2h_pool", units = 200, power_kw = 2, store_kwh = 5, efficiency = 3, loss_per_hour = 0.02, heat_demand_kw = $heat })";
inline const std::string on_the_kernel = battery + chp + cars + heaters;

inline const std::string committed = R"(
assets.dam = { type = "dispatchable", size_mw = 1, min_mw = 0.4, variable_cost_eur_per_mwh = 60, start_eur = 15, min_up_hours = 3, min_down_hours = 2, ramp_up_mw_per_hour = 0.5 })";
inline const std::string heat_led = R"(
assets.works = { type = "chp", size_mw = 1, efficiencies = [0.4], min_load = 0.3, fuel_eur_per_mwh = 30, heat_demand_mw = $heat, heat_per_power = 1, boiler_eur_per_mwh = 35, heat_store_mwh = 2 })";
inline const std::string solar_thermal = R"(
assets.tower = { type = "solar_thermal", size_mw = 1, field_mw = 3, store_mwh = 4, efficiencies = [[0.3, 0.35], [1, 0.4]], forecast = $sun_forecast })";
inline const std::string demand = R"(
assets.mill = { type = "demand", tolerance = 0.3, tariff_eur_per_mwh = 150, profiles = { usual = { load_mw = 0.5 }, other = { load_mw = $host, price_eur = 5 } } })";
inline const std::string households = R"(
tariff = { energy_eur_per_mwh = 200, feed_in_eur_per_mwh = 40 }
assets.homes = { type = "household_pool", units = 500, battery_kw = 2, hours = 2, load_kw = $load, pv_kw = $sun })";

/// Prices and a site that are known in advance.
inline const std::string certain_market = R"(
market.day_ahead.forecast = $price
market.imbalance.spread_eur_per_mwh = 30)";
inline const std::string certain_wind = R"(
assets.wind = { type = "wind", size_mw = 3, forecast = $wind, premium_eur_per_mwh = 9 })";

/// The same on forecasts. Their errors are stated, since a fit would see the whole study.
inline const std::string forecast_market = R"(
market.day_ahead = { forecast = "persistence", actual = $price, error = { sigma = 30, ar = [0.5] } }
market.imbalance = { spread_eur_per_mwh = 30, actual = $price_of_imbalance })";
inline const std::string forecast_sites = R"(
assets.wind = { type = "wind", size_mw = 3, forecast = "persistence", actual = $wind, error = { sigma = 0.2, ar = [0.8] } }
assets.sun = { type = "pv", size_mw = 2, forecast = $sun_forecast, actual = $sun, error = { sigma = 0.1, ar = [0.6] } })";

inline const std::string grid_limit = "\nmarket.grid_limit_mw = { import = 1.5, export = 2 }";
inline const std::string reserve = R"(
market.reserve.history_days = 2
market.reserve.replacement.up = { price_eur_per_mwh = $price_c, activation = $called }
market.reserve.replacement.down = { price_eur_per_mwh = $price_d, volume_mw = $volume_b })";

inline const std::string capacity = R"(
market.capacity.fcr = { rules = "germany_fcr", forecast = "day_before", actual = $price_held }
market.capacity.afrr = { direction = "up", gate_hour = 8, forecast = "fitted", actual = $price_held, marginal = $price_highest, activation = 0.05 })";
inline const std::string evening_auction = R"(
market.intraday.evening = { gate_hour = 22, from_hour = 0, price_eur_per_mwh = $price_later })";

/// With a site and a battery of its own.
inline const std::string meshed_network = R"(
network.buses = ["a", "b", "c"]
network.lines.ab = { from = "a", to = "b", reactance = 1, limit_mw = 0.8 }
network.lines.bc = { from = "b", to = "c", reactance = 1 }
network.lines.ca = { from = "c", to = "a", reactance = 1 }
network.connections.main = { bus = "a", limit_mw = 9 }
assets.wind = { type = "wind", bus = "b", size_mw = 3, forecast = $sun_forecast, actual = $wind, error.sigma = 0.2 }
assets.battery = { type = "battery", bus = "c", size_mw = 1, hours = 2 })";

/// So many days of `random_hours`, after those that a persistence forecast needs.
inline std::string days(int count, int scenarios = 1) {
  return "study = { start = 2024-05-08, days = " + std::to_string(count) +
         " }\nscenarios.count = " + std::to_string(scenarios);
}

}  // namespace derfolio::test::part
