#include "forecast/day_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace derfolio::forecast {
namespace {

TimeGrid extended(const TimeGrid& grid, std::size_t days_before) {
  TimeGrid::Extent extent = grid.extent();
  extent.start -= std::chrono::days(days_before);
  extent.days += days_before;
  return TimeGrid(extent);
}

/// By the Gregorian computus.
Date easter_sunday(int year) {
  const int cycle = year % 19;
  const int century = year / 100;
  const int moon = (century - century / 4 - (8 * century + 13) / 25 + 19 * cycle + 15) % 30;
  const int shift = moon == 29 || (moon == 28 && cycle > 10) ? 1 : 0;
  const Date full_moon = make_date(year, 3, 21).value() + std::chrono::days(moon - shift);
  return full_moon + std::chrono::days(7 - std::chrono::weekday(full_moon).c_encoding());
}

}  // namespace

Calendar::Calendar(const TimeGrid& grid, std::size_t days_before)
    : grid_(extended(grid, days_before)) {
  for (std::size_t t = 0; t < grid_.steps(); ++t) {
    const auto since = grid_.zone().clock(grid_.time(t)) - date(0);
    places_.push_back({static_cast<std::size_t>(since / std::chrono::days(1)),
                       since % std::chrono::days(1) / grid_.step()});
  }
}

std::vector<Day> Calendar::by_clock(const Timeline& series) const {
  const auto values = resample(series, grid_.time(0), grid_.step(), grid_.steps()).values;
  std::vector<Day> sums(days(), Day::Zero(hours_per_day * slots_per_hour()));
  std::vector<Day> counts = sums;
  for (std::size_t t = 0; t < values.size(); ++t) {
    if (std::isnan(values[t])) continue;
    sums[places_[t].day][places_[t].slot] += values[t];
    ++counts[places_[t].day][places_[t].slot];
  }
  for (std::size_t d = 0; d < sums.size(); ++d) {
    if ((counts[d] == 0).count() > 3 * slots_per_hour()) {
      sums[d] = Day();
      continue;
    }
    Day& day = sums[d] /= counts[d];
    double last =
        *std::find_if(day.begin(), day.end(), [](double value) { return !std::isnan(value); });
    for (double& value : day) last = value = std::isnan(value) ? last : value;
  }
  return sums;
}

std::vector<Day> hourly(std::vector<Day> days) {
  for (Day& day : days) {
    if (day.size() > hours_per_day)
      day =
          Day(day.reshaped(day.size() / hours_per_day, hours_per_day).colwise().mean().transpose());
  }
  return days;
}

std::vector<std::size_t> known_before(const std::vector<Day>& days, std::size_t day,
                                      std::size_t count) {
  std::vector<std::size_t> known;
  while (day-- > 0 && known.size() < count) {
    if (days[day].size() > 0) known.push_back(day);
  }
  std::ranges::reverse(known);
  return known;
}

Day mean_of(const std::vector<Day>& days, const std::vector<std::size_t>& chosen) {
  Day total = Day::Zero(days[chosen.front()].size());
  for (const std::size_t day : chosen) total += days[day];
  return total / static_cast<double>(chosen.size());
}

bool is_holiday(Date date) {
  const std::chrono::year_month_day parts(date);
  const unsigned month_and_day = 100 * unsigned(parts.month()) + unsigned(parts.day());
  const auto after_easter = (date - easter_sunday(int(parts.year()))).count();
  return std::ranges::count(std::array{101U, 501U, 1224U, 1225U, 1226U, 1231U}, month_and_day) >
             0 ||
         std::ranges::count(std::array{-2, 1, 39, 50}, after_easter) > 0;
}

}  // namespace derfolio::forecast
