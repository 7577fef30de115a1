#include "derfolio/scenarios/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "scenarios/fitted_price.hpp"
#include "scenarios/persistence.hpp"

namespace derfolio {
namespace {

constexpr std::ptrdiff_t fewest_errors_to_fit = 24;

std::vector<double> read_terms(const Field& list) {
  auto terms = list.numbers({.low = -1e3, .high = 1e3});
  if (terms.size() > limits::arma_order) {
    list.expected(fmt::format("at most {} coefficients", limits::arma_order));
  }
  return terms;
}

Source::Stated read_stated(const Field& error, Source::Kind kind) {
  error.allow({"sigma", "ar", "ma", "step_minutes"});
  const double widest = kind == Source::Kind::price ? range::price.high : 1;
  Source::Stated stated{.arma = {read_terms(error["ar"]), read_terms(error["ma"])},
                        .sigma = error["sigma"].number({.low = 0, .high = widest}),
                        .step = Minutes(error["step_minutes"].count(5, 1440, 60))};
  if (!stated.arma.stationary()) {
    error["ar"].expected("a stationary process; a single coefficient lies between -1 and 1");
  }
  if (stated.step.count() % 5 != 0 || 1440 % stated.step.count() != 0) {
    error["step_minutes"].expected("a multiple of 5 that divides a day, such as 15 or 60");
  }
  return stated;
}

/// Empty if the forecast is a series of its own.
std::optional<Known> read_persistence(const Field& table, Source::Kind kind) {
  const Field forecast = table["forecast"];
  if (!forecast.is<std::string>()) return {};
  const bool whole_day = kind == Source::Kind::price && lower_case(forecast.text()) == "day_before";
  if (!whole_day && lower_case(forecast.text()) != "persistence") {
    forecast.expected(fmt::format(
        R"(a number, a list of 24 numbers, {{ file = "...", column = "..." }}, or "persistence"{})",
        kind == Source::Kind::price ? R"(, "day_before" or, but for a history, "fitted")" : ""));
  }
  if (!table["actual"])
    table["actual"].fail("this forecast is made from the outturn, so give that series");
  return whole_day ? Known::whole_day : Known::until_noon;
}

std::vector<double> persistence_forecast(const Field& table, const Source& source, Known known,
                                         const SeriesRule& rule, SeriesReader& reader,
                                         const TimeGrid& grid) {
  if (!table["actual"].is<Setting::Table>()) return source.actual;  // Each day is like the last.
  constexpr std::chrono::days reach{2};
  Timeline past = resample(reader.read_whole(table["actual"], rule), grid.time(0) - reach,
                           grid.step(), static_cast<std::size_t>(reach / grid.step()));
  past.values.insert(past.values.end(), source.actual.begin(), source.actual.end());
  auto forecast =
      persistence(past, {grid.time(0), grid.step(), source.actual}, grid.zone(), known).values;
  const auto unknown = [](double value) { return std::isnan(value); };
  if (const auto count = std::ranges::count_if(forecast, unknown); count > 0) {
    reader.warn(
        fmt::format("{}: the outturn does not reach back far enough for {} steps of the first two "
                    "days, so their forecast is 0. Start the study two days after that series.",
                    table["forecast"].path(), count));
    std::ranges::replace_if(forecast, unknown, 0);
  }
  return forecast;
}

std::ptrdiff_t usable_errors(const Source::Measured& measured) {
  return std::ranges::count_if(measured.errors.values,
                               [](double error) { return !std::isnan(error); });
}

void require_enough_errors(const Field& actual, const Source::Measured& measured) {
  if (usable_errors(measured) >= fewest_errors_to_fit) return;
  actual.fail(fmt::format(
      "it shares {} usable steps with the forecast, and a fit needs at least {}. Give longer "
      "series under history, or state the errors with error = {{ sigma = ..., ar = [...] }}",
      usable_errors(measured), fewest_errors_to_fit));
}

/// The errors over all the time that both series cover, at the study's step or their coarser one.
Source::Measured read_measured(const Field& table, const Source& source, const SeriesRule& rule,
                               SeriesReader& reader, const TimeGrid& grid) {
  const auto whole = [&](const Field& series) {
    if (series.is<Setting::Table>()) return reader.read_whole(series, rule);
    return Timeline{grid.time(0), grid.step(), reader.read(series, rule, grid)};
  };
  const auto known = read_persistence(table, source.kind);
  const Timeline stated = known ? Timeline() : whole(table["forecast"]);
  const Timeline actual = whole(table["actual"]);
  const Timeline forecast = known ? persistence(actual, actual, grid.zone(), *known) : stated;
  const Minutes step = std::max({grid.step(), forecast.step, actual.step});
  const Instant start = std::max(forecast.start, actual.start);
  const Instant end = std::max(start, std::min(forecast.end(), actual.end()));
  const auto count = static_cast<std::size_t>((end - start) / step);

  Source::Measured measured{.forecast = resample(forecast, start, step, count),
                            .errors = resample(actual, start, step, count)};
  auto& errors = measured.errors.values;
  for (std::size_t i = 0; i < count; ++i) {
    const double expected = measured.forecast.values[i];
    errors[i] -= source.dark(expected) ? std::numeric_limits<double>::quiet_NaN() : expected;
  }
  require_enough_errors(table["actual"], measured);
  return measured;
}

SeriesRule rule_of(Source::Kind kind) {
  return kind == Source::Kind::price ? series_rule::price : series_rule::per_unit;
}

/// What a source's errors are read with.
struct ErrorInput {
  SeriesReader& reader;
  const TimeGrid& grid;
  bool on_outturn;
};

/// `own_errors` gives those of the source's forecast against its `actual`.
void read_errors(const Field& table, ErrorInput input, Source& source, auto own_errors) {
  const auto& [reader, grid, on_outturn] = input;
  const SeriesRule rule = rule_of(source.kind);
  // From the last resort to the first, so that keys which are overruled are checked too.
  if (const Field history = table["history"]) {
    history.allow({"forecast", "actual"});
    source.errors = read_measured(history, source, rule, reader, grid);
  } else if (table["actual"] && !table["error"] && !table["scenarios"] && !on_outturn) {
    source.errors = own_errors();
  }
  if (table["error"]) source.errors = read_stated(table["error"], source.kind);
  if (table["scenarios"]) {
    source.errors = Source::Listed{reader.read_scenarios(table["scenarios"], rule, grid)};
  }
  if (on_outturn && !source.has_outturn()) {
    table["actual"].fail(
        R"(the intraday strategy and operation.on = "outturn" need what really happened. Give that series)");
  }
  if (on_outturn) source.errors = Source::Listed{source.outturn_scenario()};
}

}  // namespace

bool Source::is_fitted_to(Instant time) const {
  const auto* measured = std::get_if<Measured>(&errors);
  return measured != nullptr && measured->errors.end() > time;
}

Source Source::fitted_before(Instant time) const {
  if (!is_fitted_to(time)) return *this;
  Measured earlier = std::get<Measured>(errors);
  const Minutes step = earlier.errors.step;
  const Instant start = std::max(earlier.errors.start, time - std::chrono::days(365));
  const auto count = static_cast<std::size_t>(std::max(time - start, {}) / step);
  earlier.forecast = resample(earlier.forecast, start, step, count);
  earlier.errors = resample(earlier.errors, start, step, count);
  // A week of hours. PV, which errs only by day, takes about two.
  const bool is_enough = usable_errors(earlier) * step >= std::chrono::days(7) &&
                         usable_errors(earlier) >= fewest_errors_to_fit;
  Source source = *this;
  if (is_enough) source.errors = std::move(earlier);
  return source;
}

Matrix Source::outturn_scenario() const {
  Matrix scenario(forecast.size(), 1);
  std::ranges::copy(outturn(), scenario.values().begin());
  return scenario;
}

Source read_source(const Field& table, std::string name, Source::Kind kind, SeriesReader& reader,
                   const TimeGrid& grid, bool on_outturn) {
  const SeriesRule rule = rule_of(kind);
  const auto known = read_persistence(table, kind);
  Source source{.name = std::move(name), .kind = kind, .persists = known.has_value()};
  if (!known) source.forecast = reader.read(table["forecast"], rule, grid);
  if (table["actual"]) source.actual = reader.read(table["actual"], rule, grid);
  if (known) source.forecast = persistence_forecast(table, source, *known, rule, reader, grid);

  read_errors(table, {reader, grid, on_outturn}, source,
              [&] { return read_measured(table, source, rule, reader, grid); });
  return source;
}

Source read_price_source(const Field& table, const Field& assets, SeriesReader& reader,
                         const TimeGrid& grid, bool on_outturn) {
  if (!table["forecast"].is<std::string>() || lower_case(table["forecast"].text()) != "fitted") {
    if (!table["drivers"].items().empty())
      table["drivers"].fail(R"(only forecast = "fitted" has drivers. Set that, or remove them)");
    return read_source(table, "price", Source::Kind::price, reader, grid, on_outturn);
  }
  Source source{.name = "price"};
  if (table["actual"]) source.actual = reader.read(table["actual"], series_rule::price, grid);
  const Source::Measured own = fit_price_forecast(table, assets, reader, grid, source);
  read_errors(table, {reader, grid, on_outturn}, source, [&] {
    require_enough_errors(table["actual"], own);
    return Source::Measured(own);
  });
  return source;
}

}  // namespace derfolio
