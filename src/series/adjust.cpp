#include "series/adjust.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio::series {
namespace {

using Measure = SeriesRule::Measure;

InputError unit_error(const Column& column, std::string_view problem) {
  return InputError{fmt::format("{}: {} is in {}, {}.", column.origin, in_quotes(column.name),
                                column.unit ? column.unit->name : "no stated unit", problem)};
}

bool converts_to_power(const Unit& unit) {
  return unit.kind == Unit::Kind::power || unit.kind == Unit::Kind::energy;
}

/// For a column of power or energy. Empty if the key takes neither.
std::optional<double> power_factor(const Column& column, const Unit& unit, const Spec& spec,
                                   Measure measure) {
  const double per_hour =
      unit.kind == Unit::Kind::energy ? 60 / static_cast<double>(column.timeline.step.count()) : 1;
  if (measure == Measure::kilowatts) return 1000 * unit.factor * per_hour;
  if (measure == Measure::any || measure == Measure::megawatts) return unit.factor * per_hour;
  if (measure != Measure::per_unit) return {};
  return spec.capacity_mw ? unit.factor * per_hour / *spec.capacity_mw : per_hour;
}

double factor_of(const Column& column, const Spec& spec, const SeriesRule& rule) {
  using enum Unit::Kind;
  if (!column.unit) return spec.capacity_mw ? 1 / *spec.capacity_mw : 1;
  const auto& [name, kind, factor] = *column.unit;
  if (converts_to_power(*column.unit)) {
    if (const auto power = power_factor(column, *column.unit, spec, rule.measure)) return *power;
  }
  if (rule.measure == Measure::price && kind == price) return factor;
  if (rule.measure == Measure::capacity_price && name == "a price per MW") return factor;
  if (rule.measure == Measure::any) return 1;
  const bool wants_share = rule.measure == Measure::per_unit || rule.measure == Measure::ratio;
  if (wants_share && kind == share && !spec.capacity_mw) return factor;
  if (rule.measure == Measure::price && kind == foreign_price && !spec.scale) {
    throw unit_error(column, name.ends_with("/kWh")
                                 ? "but prices are in EUR/MWh. Give as scale 1000 times the "
                                   "exchange rate, or 10 times if it is in hundredths such as pence"
                                 : "but prices are in EUR/MWh. Give the exchange rate as scale");
  }
  if (spec.scale && (kind == foreign_price || kind == other) && !spec.capacity_mw) return 1;
  throw unit_error(
      column,
      "which does not fit this key. Choose another column, or set unit if the heading is wrong");
}

Instant years_later(Instant time, int years, bool* was_leap_day = nullptr) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const auto moved = std::chrono::year_month_day(day) + std::chrono::years(years);
  if (was_leap_day != nullptr && !moved.ok()) *was_leap_day = true;
  return std::chrono::sys_days(moved) - std::chrono::days(moved.ok() ? 0 : 1) + (time - day);
}

}  // namespace

void convert(Column& column, const Spec& spec, const SeriesRule& rule,
             std::vector<std::string>& warnings) {
  const double factor = factor_of(column, spec, rule) * spec.scale.value_or(1);
  for (double& value : column.timeline.values) value *= factor;
  const bool is_power = column.unit && converts_to_power(*column.unit);
  if (rule.measure == Measure::per_unit && is_power && !spec.capacity_mw && !spec.scale) {
    warnings.emplace_back(
        unit_error(column, "and is taken as per unit. Give the plant's size as capacity_mw")
            .what());
  }
}

Timeline merge(std::vector<Column> columns) {
  if (columns.size() == 1) return std::move(columns.front().timeline);
  Timeline merged{columns.front().timeline.start, Minutes(0)};
  Instant end = merged.start;
  for (const Column& column : columns) {
    merged.start = std::min(merged.start, column.timeline.start);
    end = std::max(end, column.timeline.end());
    merged.step = Minutes(std::gcd(merged.step.count(), column.timeline.step.count()));
  }
  const auto count = static_cast<std::size_t>((end - merged.start) / merged.step);
  if (count > limits::intervals) {
    throw InputError(fmt::format(
        "{} and the other files run from {} to {}, which is more than the limit of {} steps.",
        columns.front().origin, format_utc(merged.start), format_utc(end), limits::intervals));
  }
  merged.values.assign(count, std::numeric_limits<double>::quiet_NaN());
  std::vector<const Column*> sources(count);
  for (const Column& column : columns) {
    const Timeline& part = column.timeline;
    if (((part.start - merged.start) % merged.step).count() != 0) {
      throw InputError(
          fmt::format("{}: its steps from {} do not line up with those of the other files.",
                      column.origin, format_utc(part.start)));
    }
    const auto first = static_cast<std::size_t>((part.start - merged.start) / merged.step);
    const auto repeat = static_cast<std::size_t>(part.step / merged.step);
    for (std::size_t i = 0; i < part.values.size() * repeat; ++i) {
      const double value = part.values[i / repeat];
      double& held = merged.values[first + i];
      if (std::isnan(value)) continue;
      if (!std::isnan(held) && held != value) {
        throw InputError(
            fmt::format("{} and {} both cover {}, with the values {} and {}. Remove the overlap "
                        "from one of them.",
                        sources[first + i]->origin, column.origin,
                        format_utc(merged.time(first + i)), held, value));
      }
      held = value;
      sources[first + i] = &column;
    }
  }
  return merged;
}

void fill_gaps(Timeline& timeline, const Fill& fill) {
  auto& values = timeline.values;
  const auto is_gap = [](double value) { return std::isnan(value); };
  for (auto gap = std::ranges::find_if(values, is_gap); gap != values.end();) {
    const auto end = std::find_if_not(gap, values.end(), is_gap);
    const bool has_before = gap != values.begin();
    if (fill.method == Fill::Method::constant) std::fill(gap, end, fill.value);
    if (fill.method == Fill::Method::previous && has_before) std::fill(gap, end, gap[-1]);
    if (fill.method == Fill::Method::linear && has_before && end != values.end()) {
      for (auto at = gap; at != end; ++at) {
        *at = std::lerp(gap[-1], *end,
                        static_cast<double>(at - gap + 1) / static_cast<double>(end - gap + 1));
      }
    }
    gap = std::find_if(end, values.end(), is_gap);
  }
}

Shifted shift_years(const Timeline& source, int years,
                    std::optional<std::pair<Instant, Instant>> wanted) {
  const auto [from, to] = wanted.value_or(
      std::pair(years_later(source.start, years), years_later(source.end(), years)));
  // A file of a UTC year misses a local year by an hour or so. Its other end has that hour.
  const bool whole_year = source.end() - source.start >= std::chrono::days(365);
  const auto reach = whole_year ? std::chrono::days(1) / source.step * source.step : Minutes(0);
  const Instant first = years_later(source.start, years) - reach;
  const Instant end = std::min(to, years_later(source.end(), years) + reach);
  Shifted shifted{
      .timeline = {first + std::max<Minutes::rep>(0, (from - first) / source.step) * source.step,
                   source.step}};
  Timeline& moved = shifted.timeline;
  std::optional<Instant> previous;
  while (moved.end() < end) {
    Instant time = years_later(moved.end(), -years, &shifted.leap_day_repeated);
    if (previous && time - *previous > std::chrono::days(1)) shifted.leap_day_dropped = true;
    previous = time;
    if (time < source.start || time >= source.end()) {
      time = years_later(time, time < source.start ? 1 : -1);
      ++shifted.wrapped;
    }
    moved.values.push_back(resample(source, time, source.step, 1).values.front());
  }
  return shifted;
}

}  // namespace derfolio::series
