#include "derfolio/assets/household_pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "assets/basics.hpp"
#include "assets/types.hpp"
#include "derfolio/core/random.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio {
namespace {

Asset::Basics read_household_sizes(const Field& table) {
  const std::vector<std::string> keys{"battery_kw",
                                      "hours",
                                      "capex_eur_per_kw",
                                      "capex_eur_per_kwh",
                                      "opex_eur_per_kwh_year",
                                      "replacement_share",
                                      "cycle_life",
                                      "wear_eur_per_mwh",
                                      "houses",
                                      "synthetic_houses",
                                      "temperature_c",
                                      "contracted_kw",
                                      "aggregator_share",
                                      "safety_factor",
                                      "reserve"};
  auto basics =
      read_basics(table, Sizing::units, with_keys(with_keys(keys, house_keys), home_battery_keys));
  add_size(basics, table, {.key = "battery_kw", .unit = "kW"}, "capex_eur_per_kw");
  add_size(basics, table, {.key = "hours", .unit = "h", .cost_unit = "kWh"}, "capex_eur_per_kwh")
      .opex_eur_per_year = table["opex_eur_per_kwh_year"].number(range::not_negative, 0);
  for (Size& size : std::span(basics.sizes).subspan(1))
    size.replacement_share = table["replacement_share"].number(range::share, 1);
  return basics;
}

const Tariff& tariff_of(const AssetInput& input) {
  if (input.tariff != nullptr) return *input.tariff;
  input.table.fail("households need a retail tariff. Add [tariff] with its energy_eur_per_mwh");
}

/// By how many steps a scenario reaches for its forecast errors: to a day within two weeks.
std::ptrdiff_t error_offset(const WindowContext& window, std::size_t scenario, std::size_t steps) {
  constexpr std::size_t reach_days = 14;
  const auto per_day = static_cast<std::size_t>(std::lround(24 / window.prices.step_hours));
  const std::size_t before = std::min(reach_days, window.steps.first / per_day);
  const std::size_t after = std::min(reach_days, (steps - window.steps.end()) / per_day);
  Random random(window.draw->seed, fmt::format("houses {} {}", window.draw->purpose, window.index),
                window.draw->first + scenario);
  const auto days = static_cast<std::ptrdiff_t>(random.below(before + after + 1) - before);
  return days * static_cast<std::ptrdiff_t>(per_day);
}

}  // namespace

HouseholdPool::HouseholdPool(const AssetInput& input)
    : Asset(read_household_sizes(input.table)),
      houses_(read_houses(input)),
      battery_(read_home_battery(input.table)),
      tariff_(tariff_of(input)),
      temperature_c_(input.series.read(input.table["temperature_c"],
                                       {SeriesRule::Measure::ratio, {.low = -60, .high = 70}},
                                       input.grid, 20)),
      wear_eur_per_mwh_(input.table["wear_eur_per_mwh"].number(range::cost, 0)),
      cycle_life_(input.table["cycle_life"].optional_number({.low = 1})) {
  const Field& table = input.table;
  terms_ = {
      .aggregator_share = table["aggregator_share"].number(range::share, terms_.aggregator_share),
      .safety_factor = table["safety_factor"].number(range::share, terms_.safety_factor),
      .standing_eur_per_year =
          tariff_.fixed_eur_per_year +
          tariff_.power_eur_per_kw_year * table["contracted_kw"].number(range::cost, 3),
      .serves = read_serves(table)};
  if (houses_.synthetic) {
    input.series.warn(fmt::format("The load and PV of {} are synthetic.", in_quotes(name())));
  }
}

std::vector<double> HouseholdPool::quantities(std::span<const double> sizes) const {
  return {sizes[0], sizes[0] * rating(sizes).kw, sizes[0] * rating(sizes).kwh};
}

std::optional<double> HouseholdPool::lifetime_discharge_mwh(std::span<const double> sizes) const {
  if (!cycle_life_) return {};
  return *cycle_life_ * mwh_per_cycle(sizes);
}

double HouseholdPool::mwh_per_cycle(std::span<const double> sizes) const {
  return mega_per_kilo * quantities(sizes)[2] * battery_.average_efficiency;
}

Meter HouseholdPool::meter(const WindowContext& window, double units) const {
  const Matrix zero(window.steps.count, window.prices.scenarios());
  Meter meter{name(), zero, zero, window.steps.of(tariff_.buy_eur_per_mwh),
              window.steps.of(tariff_.sell_eur_per_mwh)};
  meter.sells_only_pv = !tariff_.feed_in_from_grid;
  const House& house = houses_.mean;
  for (std::size_t s = 0; s < zero.cols(); ++s) {
    const auto offset = window.draw != nullptr ? error_offset(window, s, house.load_kw.size()) : 0;
    for (std::size_t t = 0; t < zero.rows(); ++t) {
      const std::size_t now = window.steps.first + t;
      const std::size_t then = now + static_cast<std::size_t>(offset);
      const auto mw = [&](const auto& actual, const auto& forecast) {
        return mega_per_kilo * units *
               std::max(0.0, actual[then] + (forecast[now] - forecast[then]));
      };
      meter.load_mw(t, s) = mw(house.load_kw, house.load_forecast_kw);
      meter.pv_mw(t, s) = mw(house.pv_kw, house.pv_forecast_kw);
    }
  }
  return meter;
}

void HouseholdPool::add_to(Devices& fleet, const WindowContext& window,
                           std::span<const double> sizes) const {
  if (sizes[0] == 0) return;
  const double energy_mwh = mega_per_kilo * quantities(sizes)[2];
  const double power_mw = energy_mwh > 0 ? mega_per_kilo * quantities(sizes)[1] : 0;
  const Store::Step step{.charge_limit_mw = power_mw,
                         .discharge_limit_mw = power_mw,
                         .low_mwh = battery_.soc_min * energy_mwh,
                         .high_mwh = battery_.soc_max * energy_mwh,
                         .charge_efficiency = battery_.average_efficiency};
  Store store = steady_store(name(), step, battery_.edge, window.steps.count);
  store.discharge_efficiency = battery_.average_efficiency;
  store.wear_eur_per_mwh = wear_eur_per_mwh_;
  store.nameplate_mwh = energy_mwh;
  store.serves = terms_.serves;
  if (window.mean_price)
    value_stored_energy(store, Mwh(store.start_mwh), EurPerMwh(mean(tariff_.buy_eur_per_mwh)));
  fleet.add(meter(window, sizes[0]), std::move(store));
}

std::shared_ptr<const Asset> read_household_pool(const AssetInput& input) {
  return std::make_shared<HouseholdPool>(input);
}

}  // namespace derfolio
