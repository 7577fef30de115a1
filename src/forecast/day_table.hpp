#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <vector>

#include "derfolio/core/time_grid.hpp"
#include "derfolio/series/timeline.hpp"

/// The price forecaster. It works on whole days by the clock, since prices follow the clock.
namespace derfolio::forecast {

inline constexpr Eigen::Index hours_per_day = 24;

/// One day's values by time on the clock. It is empty where the day is not known.
using Day = Eigen::ArrayXd;

/// Consecutive days, and where each of their steps stands on the clock.
class Calendar {
 public:
  /// A step's day, and its position within a day of 24 hours.
  struct Place {
    std::size_t day;
    Eigen::Index slot;
  };

  /// The days of a grid, and so many before them.
  Calendar(const TimeGrid& grid, std::size_t days_before);

  [[nodiscard]] std::size_t days() const { return grid_.extent().days; }
  [[nodiscard]] Date date(std::size_t day) const {
    return grid_.extent().start + std::chrono::days(day);
  }
  [[nodiscard]] const std::vector<Place>& places() const { return places_; }
  [[nodiscard]] Eigen::Index slots_per_hour() const { return std::chrono::hours(1) / grid_.step(); }

  /// A repeated hour gives its mean. The skipped hour, and gaps of up to three hours in a day, take
  /// the value before them.
  [[nodiscard]] std::vector<Day> by_clock(const Timeline& series) const;

 private:
  TimeGrid grid_;
  std::vector<Place> places_;
};

/// The means over each hour.
std::vector<Day> hourly(std::vector<Day> days);

/// The last days before `day` that are known, at most `count` of them, from the earliest on.
std::vector<std::size_t> known_before(const std::vector<Day>& days, std::size_t day,
                                      std::size_t count);

/// The mean of some days. There must be one.
Day mean_of(const std::vector<Day>& days, const std::vector<std::size_t>& chosen);

/// A day that is free in much of Europe. The fit finds out whether it matters in a market.
bool is_holiday(Date date);

}  // namespace derfolio::forecast
