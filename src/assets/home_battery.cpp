// The battery of Córdoba's section 4.2, with its Tables 4.1 and 4.2.
#include "derfolio/assets/home_battery.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace derfolio {
namespace {

/// Between two neighbouring points of an axis.
struct Between {
  Between(const std::vector<double>& axis, double value) {
    // The axes are short, and counting has no branch to mispredict.
    for (std::size_t i = 1; i + 1 < axis.size(); ++i) low += axis[i] <= value ? 1 : 0;
    if (axis.size() == 1) return;
    high = low + 1;
    const double inside = std::min(std::max(value, axis[low]), axis[high]);
    share = (inside - axis[low]) / (axis[high] - axis[low]);
  }

  [[nodiscard]] double mix(double at_low, double at_high) const {
    return at_low + share * (at_high - at_low);
  }

  std::size_t low = 0;
  std::size_t high = 0;
  double share = 0;
};

inline double value_at(const Surface& surface, const Between& down, double column) {
  const Between across(surface.columns, column);
  const auto along = [&](std::size_t row) {
    return across.mix(surface.values(row, across.low), surface.values(row, across.high));
  };
  return down.mix(along(down.low), along(down.high));
}

Surface surface_of(std::vector<double> rows, std::vector<double> columns,
                   const std::vector<double>& values, double factor = 1) {
  Matrix table(rows.size(), columns.size());
  std::ranges::transform(values, table.values().begin(), [&](double v) { return factor * v; });
  return {std::move(rows), std::move(columns), std::move(table)};
}

Surface measured_round_trip() {
  return surface_of({0.02, 0.039, 0.079, 0.158, 0.237, 0.316, 0.395}, {0.15, 0.5, 0.85},
                    {0.540, 0.550, 0.480,  //
                     0.842, 0.842, 0.787,  //
                     0.818, 0.931, 0.896,  //
                     0.926, 0.947, 0.917,  //
                     0.895, 0.931, 0.927,  //
                     0.868, 0.922, 0.908,  //
                     0.861, 0.896, 0.859});
}

Surface measured_auxiliaries() {
  constexpr double measured_on_kw = 250;
  return surface_of({0, 10, 20, 25, 30, 35, 40}, {0, 0.18, 0.36, 0.54, 0.72, 0.9, 1},
                    {908,  801,  951,  1143, 1224, 1423, 1831,  //
                     558,  567,  874,  1322, 1423, 1950, 2188,  //
                     733,  742,  1050, 1497, 1598, 2125, 2363,  //
                     1092, 1004, 1408, 1856, 1957, 2483, 2721,  //
                     1197, 1253, 1683, 2024, 2125, 2652, 2890,  //
                     1341, 1412, 1703, 2045, 2146, 2672, 2910,  //
                     1516, 1704, 1749, 2180, 2281, 2807, 3045},
                    1 / measured_on_kw);
}

std::vector<double> read_axis(const Field& list, Range range) {
  auto points = list.numbers(range);
  if (points.empty() || std::ranges::adjacent_find(points, std::greater_equal()) != points.end())
    list.expected("a list of numbers in rising order");
  return points;
}

/// A number, or a table with a row of values for each point of the first axis.
Surface read_surface(const Field& field, const std::string& row_key, const std::string& column_key,
                     Range range) {
  if (!field.is<Setting::Table>()) return surface_of({0}, {0}, {field.number(range)});
  field.allow({row_key, column_key, "values"});
  auto rows = read_axis(field[row_key], range::any);
  auto columns = read_axis(field[column_key], range::share);
  const auto shape = fmt::format("{} lists, one per {}, of {} values, one per {}", rows.size(),
                                 row_key, columns.size(), column_key);
  std::vector<double> values;
  for (const Field& row : field["values"].items()) {
    const auto numbers = row.numbers(range);
    if (numbers.size() != columns.size()) field["values"].expected(shape);
    values.insert(values.end(), numbers.begin(), numbers.end());
  }
  if (values.size() != rows.size() * columns.size()) field["values"].expected(shape);
  return surface_of(std::move(rows), std::move(columns), values);
}

}  // namespace

double Surface::at(double row, double column) const {
  return value_at(*this, Between(rows, row), column);
}

// Each battery is one long chain of divisions. In short passes, the processor overlaps many.
void HomeBattery::run(Rating rating, Conditions step, std::span<double> power_kw,
                      std::span<double> levels_kwh) const {
  if (rating.kw <= 0 || rating.kwh <= 0) {
    std::ranges::fill(power_kw, 0);
    return;
  }
  const Between weather(auxiliary_w_per_kw.rows, step.celsius);
  const double per_kw = 1 / rating.kw;
  const double per_kwh = 1 / rating.kwh;
  constexpr std::size_t batch = 64;
  std::array<double, batch> auxiliary_kw;
  std::array<double, batch> round_trips;
  for (std::size_t first = 0; first < power_kw.size(); first += batch) {
    const auto kw = power_kw.subspan(first, std::min(batch, power_kw.size() - first));
    const auto levels = levels_kwh.subspan(first);
    for (double& asked : kw) asked = std::min(std::max(asked, -rating.kw), rating.kw);
    for (std::size_t i = 0; i < kw.size(); ++i) {
      auxiliary_kw[i] =
          1e-3 * rating.kw * value_at(auxiliary_w_per_kw, weather, std::abs(kw[i]) * per_kw);
      kw[i] += auxiliary_kw[i];
    }
    for (std::size_t i = 0; i < kw.size(); ++i) {
      round_trips[i] = value_at(round_trip, Between(round_trip.rows, std::abs(kw[i]) * per_kwh),
                                levels[i] * per_kwh);
    }
    for (std::size_t i = 0; i < kw.size(); ++i) {
      const double kwh_per_kw =
          step.hours * std::sqrt(round_trips[i]) / std::max(round_trips[i], kw[i] > 0 ? 0.0 : 1.0);
      const double before = levels[i];
      levels[i] = std::min(std::max(before - kwh_per_kw * kw[i], soc_min * rating.kwh),
                           soc_max * rating.kwh);
      kw[i] = (before - levels[i]) / kwh_per_kw - auxiliary_kw[i];
    }
  }
}

HomeBattery read_home_battery(const Field& table) {
  const Field round_trip = table["round_trip"];
  const Field auxiliary = table["auxiliary_w_per_kw"];
  HomeBattery battery{
      .round_trip = round_trip ? read_surface(round_trip, "c_rate", "soc", range::efficiency)
                               : measured_round_trip(),
      .auxiliary_w_per_kw =
          auxiliary ? read_surface(auxiliary, "temperature_c", "power", {.low = 0, .high = 1000})
                    : measured_auxiliaries()};
  battery.average_efficiency =
      table["average_efficiency"].number(range::efficiency, battery.average_efficiency);
  battery.soc_min = table["soc_min"].number(range::share, battery.soc_min);
  battery.soc_max = table["soc_max"].number({.low = battery.soc_min, .high = 1}, battery.soc_max);
  battery.edge = table["edge"].number(range::share, battery.edge);
  return battery;
}

}  // namespace derfolio
