#include "derfolio/core/time_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "derfolio/core/errors.hpp"

namespace derfolio {

Matrix StepRange::of(const Matrix& table) const {
  Matrix part(count, table.cols());
  std::ranges::copy(table.row(first, count), part.values().begin());
  return part;
}

TimeGrid::TimeGrid(Extent extent)
    : extent_(std::move(extent)), start_(extent_.zone.midnight(extent_.start)) {
  std::size_t steps = 0;
  std::size_t leap_days = 0;
  for (std::size_t day = 0; day < extent_.days; ++day) {
    const Date date = extent_.start + std::chrono::days(day);
    const auto length = zone().midnight(date + std::chrono::days(1)) - zone().midnight(date);
    if (length.count() <= 0 || (length % step()).count() != 0) {
      throw InputError(fmt::format(
          "{} lasts {} minutes in {}, which is no whole number of {}-minute steps. Choose "
          "another study.step_minutes or study.timezone.",
          format_date(date), length.count() / 60, zone().name(), step().count()));
    }
    if (day % extent_.window_days == 0) windows_.push_back({.first = steps});
    windows_.back().count += static_cast<std::size_t>(length / step());
    steps = windows_.back().end();
    if (std::chrono::year_month_day(date).year().is_leap()) ++leap_days;
  }
  years_ =
      static_cast<double>(leap_days) / 366 + static_cast<double>(extent_.days - leap_days) / 365;
}

Instant TimeGrid::time(std::size_t step) const {
  return start_ + static_cast<Minutes::rep>(step) * extent_.step;
}

std::size_t TimeGrid::clock_hour(std::size_t step) const {
  const auto since_midnight = zone().clock(time(step)) - date(step);
  return static_cast<std::size_t>(since_midnight / std::chrono::hours(1));
}

Minutes read_duration(const Field& hours, Range range, const TimeGrid& grid,
                      std::optional<double> fallback) {
  const double minutes = 60 * hours.number(range, fallback);
  if (std::fmod(minutes, static_cast<double>(grid.step().count())) != 0) {
    hours.expected(fmt::format("hours that make whole steps of {} minutes", grid.step().count()));
  }
  return Minutes(std::lround(minutes));
}

std::vector<StepRange> TimeGrid::blocks(StepRange steps, Minutes length) const {
  const auto block_of = [&](std::size_t t) {
    return zone().clock(time(steps.first + t)).time_since_epoch() / length;
  };
  std::vector<StepRange> found;
  for (std::size_t t = 0; t < steps.count; ++t) {
    if (t == 0 || block_of(t) != block_of(t - 1)) found.push_back({t, 0});
    ++found.back().count;
  }
  return found;
}

std::size_t TimeGrid::window_at(std::size_t step) const {
  const auto next = std::ranges::upper_bound(windows_, step, {}, &StepRange::first);
  return static_cast<std::size_t>(next - windows_.begin()) - 1;
}

std::optional<std::size_t> TimeGrid::window_of(Date date) const {
  const auto day = (date - extent_.start).count();
  if (day < 0 || std::cmp_greater_equal(day, extent_.days)) return {};
  return static_cast<std::size_t>(day) / extent_.window_days;
}

}  // namespace derfolio
