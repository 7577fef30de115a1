#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/core/calendar.hpp"
#include "derfolio/core/field.hpp"
#include "derfolio/core/matrix.hpp"

namespace derfolio {

/// Consecutive steps of a `TimeGrid`.
struct StepRange {
  std::size_t first = 0;
  std::size_t count = 0;

  [[nodiscard]] std::size_t end() const { return first + count; }
  /// These steps of a series.
  template <class Item>
  [[nodiscard]] std::vector<Item> of(const std::vector<Item>& series) const {
    const auto part = std::span(series).subspan(first, count);
    return {part.begin(), part.end()};
  }
  /// These rows of a table.
  [[nodiscard]] Matrix of(const Matrix& table) const;
};

/// Whole local days, cut into equal steps that are held in UTC and grouped into windows.
class TimeGrid {
 public:
  /// What defines a grid: the days that it covers, and the lengths of its steps and windows.
  struct Extent {
    Zone zone;
    Date start;
    std::size_t days = 1;
    Minutes step{60};
    std::size_t window_days = 1;
  };

  TimeGrid() : TimeGrid(Extent()) {}
  /// Throws `InputError` if a day is no whole number of steps.
  explicit TimeGrid(Extent extent);

  [[nodiscard]] const Extent& extent() const { return extent_; }
  [[nodiscard]] const Zone& zone() const { return extent_.zone; }
  [[nodiscard]] Minutes step() const { return extent_.step; }
  [[nodiscard]] double step_hours() const { return static_cast<double>(step().count()) / 60; }
  /// In 24 hours.
  [[nodiscard]] std::size_t steps_per_day() const {
    return static_cast<std::size_t>(std::chrono::days(1) / step());
  }
  [[nodiscard]] std::size_t steps() const { return windows_.back().end(); }
  [[nodiscard]] const std::vector<StepRange>& windows() const { return windows_; }
  /// Each day counts 1/365, or 1/366 in a leap year.
  [[nodiscard]] double years() const { return years_; }

  /// When a step starts. `time(steps())` is the end of the grid.
  [[nodiscard]] Instant time(std::size_t step) const;
  [[nodiscard]] Date date(std::size_t step) const { return zone().date(time(step)); }
  [[nodiscard]] std::size_t clock_hour(std::size_t step) const;
  [[nodiscard]] std::optional<std::size_t> window_of(Date date) const;
  /// The position of the window that holds a step.
  [[nodiscard]] std::size_t window_at(std::size_t step) const;
  /// Cuts steps where the clock passes a multiple of `length`, and counts from their first.
  [[nodiscard]] std::vector<StepRange> blocks(StepRange steps, Minutes length) const;

 private:
  Extent extent_;
  Instant start_;
  std::vector<StepRange> windows_;
  double years_ = 0;
};

/// Reads hours that make whole steps.
Minutes read_duration(const Field& hours, Range range, const TimeGrid& grid,
                      std::optional<double> fallback = {});

}  // namespace derfolio
