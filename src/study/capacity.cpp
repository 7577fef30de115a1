// `[market.capacity.NAME]`. docs/capacity.md gives the sources of the named rules.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/core/text.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

constexpr SeriesRule capacity_price{SeriesRule::Measure::capacity_price, range::price};
constexpr SeriesRule called_share{SeriesRule::Measure::ratio, range::share};

/// The values of `direction`.
enum class Side : std::size_t { up, down, both };

/// What the keys of a market default to.
struct NamedRules {
  const char* name;
  std::optional<std::size_t> direction;
  double gate_hour = 9;
  double headroom = 1;
  double hold_hours = 1;
  double activation = 0;
  double volume_mw = 560;
};

constexpr std::array named_rules{
    NamedRules{"germany_fcr", static_cast<std::size_t>(Side::both), 8, 1.25, 0.46, 0.025},
    NamedRules{"germany_afrr", std::nullopt, 9, 1.25, 1, 0, 2000}};

NamedRules read_named_rules(const Field& key) {
  if (!key) return {"", std::nullopt};
  std::vector<std::string> names;
  for (const NamedRules& rules : named_rules) names.emplace_back(rules.name);
  return named_rules.at(key.choice(names));
}

/// The mean at each step's time on the clock over the days before it. NaN where none is known.
std::vector<double> mean_of_last_days(const Timeline& prices, const TimeGrid& grid, int days) {
  std::vector<double> means(grid.steps());
  for (std::size_t t = 0; t < means.size(); ++t) {
    const ClockTime clock = grid.zone().clock(grid.time(t));
    double known = 0;
    for (int back = 1; back <= days; ++back) {
      const double price =
          resample(prices, grid.zone().instants(clock - std::chrono::days(back)).first, grid.step(),
                   1)
              .values[0];
      if (std::isnan(price)) continue;
      means[t] += price;
      ++known;
    }
    means[t] /= known;
  }
  return means;
}

void read_capacity_prices(const Field& table, SeriesReader& series, const TimeGrid& grid,
                          CapacityMarket& market) {
  const Field forecast = table["forecast"];
  const Field actual = table["actual"];
  if (table["marginal"]) market.marginal = series.read(table["marginal"], capacity_price, grid);
  if (!forecast.is<std::string>()) {
    market.forecast = series.read(forecast, capacity_price, grid);
    market.actual = actual ? series.read(actual, capacity_price, grid) : market.forecast;
    return;
  }
  const int days = forecast.choice({"day_before", "fitted"}) == 0 ? 1 : 7;
  if (!actual) actual.fail("this forecast is made from the real prices, so give that series");
  market.forecast = market.actual = series.read(actual, capacity_price, grid);
  if (!actual.is<Setting::Table>()) return;  // Each day is like the last.
  constexpr std::chrono::days reach{8};
  Timeline past = resample(series.read_whole(actual, capacity_price), grid.time(0) - reach,
                           grid.step(), static_cast<std::size_t>(reach / grid.step()));
  past.values.insert(past.values.end(), market.actual.begin(), market.actual.end());
  market.forecast = mean_of_last_days(past, grid, days);
  const auto unknown = [](double price) { return std::isnan(price); };
  if (const auto count = std::ranges::count_if(market.forecast, unknown); count > 0) {
    series.warn(
        fmt::format("{}: the prices do not reach back before the study, so the forecast of its "
                    "first {} steps is 0.",
                    forecast.path(), count));
    std::ranges::replace_if(market.forecast, unknown, 0);
  }
}

/// Beyond the dead band, the call grows with the deviation from the nominal frequency.
SignalParts read_frequency(const Field& table, SeriesReader& series, const TimeGrid& grid) {
  table.allow({"frequency", "nominal_hz", "full_mhz", "dead_band_mhz"});
  const double nominal = table["nominal_hz"].number({.low = 1, .high = 1000}, 50);
  const double full = table["full_mhz"].number({.low = 1, .high = 5000}, 200) / 1000;
  const double dead_band =
      table["dead_band_mhz"].number({.low = 0, .high = 1000 * full}, std::min(10.0, 1000 * full)) /
      1000;
  const Field frequency = table["frequency"];
  const auto side = [&](double sign) {
    return series.read_mapped(frequency, grid, [&](double hz) {
      if (std::abs(hz - nominal) > 0.1 * nominal)
        throw InputError(
            fmt::format("{} is no frequency near {} Hz. Give the series in Hz, or set nominal_hz.",
                        hz, nominal));
      const double lack = sign * (nominal - hz);
      return lack > dead_band + 1e-9 ? std::min(1.0, lack / full) : 0;
    });
  };
  return {side(1), side(-1)};
}

/// A series that is never below zero is a share, and any other a signal.
SignalParts read_real_calls(const Field& key, SeriesReader& series, const TimeGrid& grid) {
  if (key.is<Setting::Table>() && key["frequency"]) return read_frequency(key, series, grid);
  SignalParts parts = series.read_signal(key, grid);
  if (std::ranges::max(parts.down) == 0) parts.down = parts.up;
  return parts;
}

std::vector<std::string> read_providers(const Field& list, const Study& study) {
  std::vector<std::string> able;
  std::vector<std::string> batteries;
  for (const AssetSlot& slot : study.holdings) {
    const std::string& type = slot.asset->type();
    const bool is_free_plant =
        type == "dispatchable" || (type == "chp" && !slot.asset->has_heat_duty());
    if (type == "battery") batteries.push_back(slot.asset->name());
    if (type == "battery" || type == "ev_pool" || type == "p2h_pool" || is_free_plant)
      able.push_back(slot.asset->name());
  }
  if (!list && batteries.empty())
    list.fail("the study has no battery. Name the assets that may serve");
  if (!list) return batteries;
  std::vector<std::string> names;
  for (const Field& item : list.items()) {
    names.push_back(item.text());
    if (std::ranges::count(able, names.back()) > 0) continue;
    item.fail(did_you_mean(names.back(), able) +
              "Only batteries, pools of cars or heaters, and plants without a host or a heat "
              "demand can serve");
  }
  return names;
}

CapacityMarket read_capacity_market(const Field& table, SeriesReader& series, const Study& study) {
  table.allow({"rules", "direction", "forecast", "actual", "marginal", "block_hours", "gate_hour",
               "headroom", "hold_hours", "activation", "activation_actual", "energy_eur_per_mwh",
               "penalty_eur_per_mwh", "volume_mw", "assets"});
  const TimeGrid& grid = study.grid;
  const NamedRules usual = read_named_rules(table["rules"]);
  const auto side =
      static_cast<Side>(table["direction"].choice({"up", "down", "both"}, usual.direction));
  CapacityMarket market{
      {.name = table.name(),
       .up = side != Side::down,
       .down = side != Side::up,
       .headroom = table["headroom"].number({.low = 1, .high = 100}, usual.headroom),
       .hold_hours = table["hold_hours"].number({.low = 0, .high = 24}, usual.hold_hours),
       .penalty_eur_per_mwh = table["penalty_eur_per_mwh"].number(range::cost, 1000)}};
  market.block = read_part_of_day(table["block_hours"], grid, 4);
  market.gate = read_duration(table["gate_hour"], {.low = 0, .high = 22}, grid, usual.gate_hour);
  if (market.gate > study.market.day_ahead_gate)
    table["gate_hour"].fail(
        "capacity is sold before energy. Set an hour up to market.day_ahead.gate_hour");
  market.volume_mw = table["volume_mw"].number(range::positive, usual.volume_mw);
  market.assets = read_providers(table["assets"], study);
  read_capacity_prices(table, series, grid, market);
  market.energy_eur_per_mwh = series.read(table["energy_eur_per_mwh"], series_rule::price, grid, 0);
  const auto share = series.read(table["activation"], called_share, grid, usual.activation);
  const auto on_its_sides = [&](const SignalParts& parts) {
    const std::vector<double> none(grid.steps());
    return CapacityMarket::Calls{market.up ? parts.up : none, market.down ? parts.down : none};
  };
  market.expected = on_its_sides({share, share});
  market.real = table["activation_actual"]
                    ? on_its_sides(read_real_calls(table["activation_actual"], series, grid))
                    : market.expected;
  return market;
}

}  // namespace

std::vector<CapacityMarket> read_capacity(const Field& table, SeriesReader& series,
                                          const Study& study) {
  const auto members = table.members();
  if (members.size() > limits::auctions)
    table.expected(fmt::format("at most {} markets", limits::auctions));
  std::vector<CapacityMarket> markets;
  for (const Field& member : members)
    markets.push_back(read_capacity_market(member, series, study));
  return markets;
}

}  // namespace derfolio
