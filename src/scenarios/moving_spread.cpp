#include <algorithm>
#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/scenarios/source.hpp"

namespace derfolio {
namespace {

/// At each time, the mean magnitude of the values up to two days before, with the recent ones
/// weighted most, over that of them all. A backtest may know it.
Timeline recent_size(const Timeline& series, std::chrono::days memory) {
  std::vector<double> known = series.values;
  std::erase_if(known, [](double value) { return std::isnan(value); });
  for (double& value : known) value = std::abs(value);
  const double overall = known.empty() ? 0 : mean(known);
  Timeline sizes{series.start, series.step, std::vector(series.values.size(), 1.0)};
  if (overall == 0) return sizes;

  const auto lag = static_cast<std::size_t>(std::chrono::days(2) / series.step);
  const double keep = std::exp(-std::chrono::duration<double>(series.step) / memory);
  // The mean of them all stands in for one day, until there is a past.
  double weight = static_cast<double>(lag) / 2;
  double total = weight * overall;
  for (std::size_t t = lag; t < sizes.values.size(); ++t) {
    if (const double value = series.values[t - lag]; !std::isnan(value)) {
      total = keep * total + std::abs(value);
      weight = keep * weight + 1;
    }
    constexpr double least = 0.02;
    sizes.values[t] = std::max(least, total / weight / overall);
  }
  return sizes;
}

/// Divides a series by its recent size, and returns that size for each step of the study.
std::vector<double> normalise(Timeline& series, std::chrono::days memory, const TimeGrid& grid) {
  const Timeline sizes = recent_size(series, memory);
  for (std::size_t t = 0; t < series.values.size(); ++t) series.values[t] /= sizes.values[t];
  auto by_step = resample(sizes, grid.time(0), grid.step(), grid.steps()).values;
  std::ranges::replace_if(
      by_step, [](double size) { return std::isnan(size); }, 1);
  return by_step;
}

}  // namespace

void let_errors_follow_the_years(Source& source, const TimeGrid& grid) {
  auto* measured = std::get_if<Source::Measured>(&source.errors);
  if (measured == nullptr || !measured->spread.empty()) return;
  // A site's errors have seasons, which the level of its forecast explains already.
  const bool is_price = source.kind == Source::Kind::price;
  const std::chrono::days memory(is_price ? 30 : 365);
  measured->spread = normalise(measured->errors, memory, grid);
  if (!is_price) return;
  measured->level = normalise(measured->forecast, memory, grid);
  for (std::size_t t = 0; t < grid.steps(); ++t)
    measured->level[t] = source.forecast[t] / measured->level[t];
}

}  // namespace derfolio
