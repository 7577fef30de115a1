// `forecast = "fitted"`: from a study's keys to the forecaster, and back.
#include "scenarios/fitted_price.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/forecast/price_forecast.hpp"
#include "scenarios/persistence.hpp"

namespace derfolio {
namespace {

constexpr std::chrono::days year_of_errors{365};

std::vector<Timeline> read_drivers(const Field& list, const Source& price, SeriesReader& reader,
                                   const TimeGrid& grid) {
  std::vector<Timeline> drivers;
  if (list.items().size() > limits::drivers)
    list.expected(fmt::format("at most {} series", limits::drivers));
  for (const Field& item : list.items()) {
    if (!item.is<Setting::Table>())
      item.expected(R"(a series from a file, as { file = "...", column = "..." })");
    const auto in_the_study = reader.read(item, series_rule::any, grid);
    if (in_the_study == price.actual)
      item.fail("this is the price itself, which is not known at the gate. Remove it");
    Timeline& driver = drivers.emplace_back(reader.read_whole(item, series_rule::any));
    // Gaps within the study are filled as the key asks.
    const auto before =
        static_cast<std::size_t>(std::max(grid.time(0) - driver.start, {}) / grid.step());
    driver = resample(driver, grid.time(0) - static_cast<Minutes::rep>(before) * grid.step(),
                      grid.step(), before);
    driver.values.insert(driver.values.end(), in_the_study.begin(), in_the_study.end());
  }
  return drivers;
}

/// For wind, PV and hydro, the mean of the sites' forecasts. Their histories serve for earlier
/// times.
std::vector<Timeline> site_drivers(const Field& assets, SeriesReader& reader,
                                   const Timeline& shape) {
  const auto on_shape = [&](const Field& series) {
    return resample(reader.read_whole(series, series_rule::per_unit), shape.start, shape.step,
                    shape.values.size())
        .values;
  };
  std::map<std::string, std::vector<std::vector<double>>> by_type;
  for (const Field& asset : assets.members()) {
    if (!asset["type"].is<std::string>() || !asset["forecast"].is<Setting::Table>()) continue;
    auto& values =
        by_type[lower_case(asset["type"].text())].emplace_back(on_shape(asset["forecast"]));
    if (!asset["history"]["forecast"].is<Setting::Table>()) continue;
    std::ranges::transform(values, on_shape(asset["history"]["forecast"]), values.begin(),
                           [](double own, double past) { return std::isnan(own) ? past : own; });
  }
  std::vector<Timeline> drivers;
  for (const auto& [type, sites] : by_type) {
    Timeline& driver = drivers.emplace_back(
        Timeline{shape.start, shape.step, std::vector<double>(shape.values.size())});
    for (const auto& site : sites)
      add_scaled(driver.values, 1 / static_cast<double>(sites.size()), site);
  }
  return drivers;
}

double mean_absolute_error(std::span<const double> forecast, std::span<const double> actual) {
  std::vector<double> errors;
  for (std::size_t t = 0; t < actual.size(); ++t) {
    if (!std::isnan(forecast[t])) errors.push_back(std::abs(forecast[t] - actual[t]));
  }
  return errors.empty() ? 0 : mean(errors);
}

/// Returns the number of days without a fit.
std::size_t warn_of_short_past(const Field& key, std::span<const PriceForecast::Basis> days,
                               bool has_drivers, SeriesReader& reader) {
  using enum PriceForecast::Basis;
  const auto count = [&](auto basis) {
    return static_cast<std::size_t>(std::ranges::count(days, basis));
  };
  if (has_drivers && count(past_prices) > 0) {
    reader.warn(
        fmt::format("{}: the drivers do not reach back far enough for {} days, which are forecast "
                    "from past prices alone.",
                    key.path(), count(past_prices)));
  }
  const std::size_t unfitted = count(last_week) + count(nothing);
  if (unfitted > 0) {
    reader.warn(fmt::format(
        "{}: the prices do not reach back far enough to fit {} days. They take the mean of the "
        "last seven days{}. "
        "Give an actual that starts a year before the study.",
        key.path(), unfitted, count(nothing) > 0 ? ", and the very first takes 0" : ""));
  }
  return unfitted;
}

}  // namespace

Source::Measured fit_price_forecast(const Field& table, const Field& assets, SeriesReader& reader,
                                    const TimeGrid& grid, Source& price) {
  if (!table["actual"].is<Setting::Table>())
    table["actual"].expected(
        R"(past prices to fit the forecast to, as { file = "...", column = "..." })");
  TimeGrid::Extent extent = grid.extent();
  extent.start -= year_of_errors;
  extent.days += static_cast<std::size_t>(year_of_errors.count());
  const TimeGrid longer(extent);

  const Timeline whole = reader.read_whole(table["actual"], series_rule::price);
  const Instant start = longer.time(0) - 2 * year_of_errors;
  Timeline prices = resample(whole, start, grid.step(),
                             static_cast<std::size_t>((grid.time(0) - start) / grid.step()));
  prices.values.insert(prices.values.end(), price.actual.begin(), price.actual.end());
  const auto drivers = table["drivers"] ? read_drivers(table["drivers"], price, reader, grid)
                                        : site_drivers(assets, reader, prices);
  const PriceForecast made = forecast_prices(prices, drivers, longer);

  const StepRange study{longer.steps() - grid.steps(), grid.steps()};
  price.forecast = study.of(made.eur_per_mwh);
  const Timeline naive =
      persistence(prices, {grid.time(0), grid.step(), price.actual}, grid.zone(), Known::whole_day);
  price.fitted = {
      mean_absolute_error(price.forecast, price.actual),
      mean_absolute_error(naive.values, price.actual),
      warn_of_short_past(table["forecast"], std::span(made.basis).last(grid.extent().days),
                         !drivers.empty(), reader)};
  std::ranges::replace_if(
      price.forecast, [](double value) { return std::isnan(value); }, 0);

  Timeline errors = resample(prices, longer.time(0), grid.step(), longer.steps());
  for (std::size_t t = 0; t < errors.values.size(); ++t)
    errors.values[t] = (errors.values[t] - made.eur_per_mwh[t]) / made.spread_eur_per_mwh[t];
  const auto at_own_step = [&](const std::vector<double>& values) {
    const Minutes step = std::clamp(whole.step, grid.step(), Minutes(60));
    return resample({errors.start, errors.step, values}, errors.start, step,
                    static_cast<std::size_t>((errors.end() - errors.start) / step));
  };
  return {at_own_step(made.level), at_own_step(errors.values), study.of(made.spread_eur_per_mwh),
          study.of(made.level)};
}

}  // namespace derfolio
