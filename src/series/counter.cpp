#include "series/counter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include <utility>
#include "derfolio/core/text.hpp"

namespace derfolio::series {
namespace {

constexpr double no_reading = std::numeric_limits<double>::quiet_NaN();

/// Positions among the rows, of one meter and in order of time.
using Register = std::vector<std::size_t>;

std::vector<Register> registers_of(const Table& table, const RowTimes& times, bool several) {
  std::map<std::string, Register> by_labels;
  for (std::size_t i = 0; several && i < times.rows.size(); ++i)
    by_labels[table.labels(times.rows[i].row)].push_back(i);
  if (!several) {
    Register& all = by_labels[""] = Register(times.rows.size());
    std::iota(all.begin(), all.end(), 0);
  }
  std::vector<Register> registers;
  registers.reserve(by_labels.size());
  for (auto& [labels, rows] : by_labels) registers.push_back(std::move(rows));
  return registers;
}

/// How values move from each to the next.
struct Course {
  std::size_t rises = 0;
  std::size_t falls = 0;
  std::size_t falls_after_whole_days = 0;
  std::size_t shallow_falls = 0;  ///< These lead nowhere near zero, as a new meter may.
  double largest_rise = 0;
  double smallest_rise = std::numeric_limits<double>::infinity();
  double highest = 0;

  void follow(const Register& rows, const RowTimes& times, const std::vector<double>& values) {
    double before = no_reading;
    for (const std::size_t i : rows) {
      if (std::isnan(values[i])) continue;
      const double rise = values[i] - std::exchange(before, values[i]);
      highest = std::max(highest, values[i]);
      if (rise > 0) {
        ++rises;
        largest_rise = std::max(largest_rise, rise);
        smallest_rise = std::min(smallest_rise, rise);
      } else if (rise < 0) {
        ++falls;
        if (values[i] > -0.1 * rise) ++shallow_falls;
        const auto elapsed = times.rows[i].start - times.rows.front().start;
        if ((elapsed % std::chrono::days(1)).count() == 0) ++falls_after_whole_days;
      }
    }
  }

  [[nodiscard]] bool stands_high() const { return rises > 0 && highest > 100 * largest_rise; }
  [[nodiscard]] bool mostly_rises() const { return rises >= 8 * std::max<std::size_t>(falls, 1); }
};

/// Most columns show within their first rows that they are no counter.
bool falls_often(const std::vector<double>& values) {
  const std::size_t count = std::min<std::size_t>(values.size(), 2'000);
  std::size_t falls = 0;
  for (std::size_t i = 1; i < count; ++i) falls += values[i] < values[i - 1] ? 1 : 0;
  return 8 * falls > count;
}

/// A counter that restarts each day cannot be told from a daily profile that only rises.
bool is_running_total(const Course& course, const RowTimes& times,
                      const std::vector<double>& values) {
  const auto weeks = static_cast<std::size_t>((times.rows.back().start - times.rows.front().start) /
                                              std::chrono::weeks(1));
  if (course.falls == 0) return course.mostly_rises() || course.stands_high();
  const bool starts_high = values.front() > 10 * course.largest_rise;
  const bool daily =
      course.falls == course.falls_after_whole_days && weeks < course.falls && !starts_high;
  return course.mostly_rises() && course.falls <= 2 + weeks &&
         course.shallow_falls <= 2 + weeks / 26 && !daily;
}

/// A single reading below both of its neighbours, which agree, is a fault of the meter.
void drop_dips(const Register& rows, std::vector<double>& values) {
  for (std::size_t k = 1; k + 1 < rows.size(); ++k) {
    const double before = values[rows[k - 1]];
    if (values[rows[k]] < before && values[rows[k + 1]] >= before && before > 0)
      values[rows[k]] = no_reading;
  }
}

/// Returns the number of resets. After one, the meter has counted from zero, if its reading is
/// small enough for that.
std::size_t take_differences(const Register& rows, const RowTimes& times, double largest_rise,
                             const std::vector<double>& readings, std::vector<double>& added) {
  const bool read_at_start = times.stamp_is_end == false;
  std::size_t resets = 0;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    const TimedRow& earlier = times.rows[rows[k - 1]];
    if (earlier.start + earlier.length != times.rows[rows[k]].start) continue;
    const double reading = readings[rows[k]];
    double rise = reading - readings[rows[k - 1]];
    if (rise < 0) {
      ++resets;
      rise = reading >= 0 && reading <= 2 * largest_rise ? reading : no_reading;
    }
    added[rows[read_at_start ? k - 1 : k]] = rise;
  }
  return resets;
}

/// Two readings of one time must be left to meet as they are.
bool has_conflicts(const Register& rows, const RowTimes& times, const std::vector<double>& values) {
  const auto differ = [&](std::size_t a, std::size_t b) {
    return times.rows[a].start == times.rows[b].start && std::abs(values[a] - values[b]) > 0;
  };
  return std::ranges::adjacent_find(rows, differ) != rows.end();
}

}  // namespace

void difference_counter(const Table& table, const RowTimes& times, const Spec& spec,
                        std::vector<double>& values, Column& column) {
  const bool energy = column.unit && column.unit->kind == Unit::Kind::energy;
  const auto place = fmt::format("{}: {}", column.origin, in_quotes(column.name));
  if (spec.counter == true && !energy)
    throw InputError(
        place +
        R"( is read as a counter, so it needs a unit of energy. Set one, as in unit = "kWh".)");
  if (spec.counter == false || (column.unit && !energy)) return;
  if (!spec.counter && !spec.sum_repeats && falls_often(values)) return;
  const auto registers = registers_of(table, times, spec.sum_repeats);
  Course course;
  for (const Register& rows : registers) course.follow(rows, times, values);
  const bool looks_so = is_running_total(course, times, values);
  if (!spec.counter && (!looks_so || !energy || spec.unit || times.rows_per_minute > 1)) {
    const bool is_index = course.largest_rise < 1.001 * course.smallest_rise;
    if (energy ? looks_so || course.mostly_rises() : looks_so && course.stands_high() && !is_index)
      column.warnings.push_back(fmt::format(
          R"({} hardly ever falls, but each value is taken as that of its own interval. If it is a meter's running total, set counter = true{}, and else counter = false.)",
          place, energy ? "" : R"( and unit = "kWh")"));
    return;
  }
  if (std::ranges::any_of(registers,
                          [&](const Register& rows) { return has_conflicts(rows, times, values); }))
    return;

  course = {};
  for (const Register& rows : registers) {
    drop_dips(rows, values);
    course.follow(rows, times, values);
  }
  std::vector<double> added(values.size(), no_reading);
  std::size_t resets = 0;
  for (const Register& rows : registers)
    resets += take_differences(rows, times, course.largest_rise, values, added);
  values = std::move(added);
  column.counter = true;
  if (spec.counter && resets == 0) return;
  column.warnings.push_back(fmt::format(
      "{} is read as a meter's running total{}, so its differences count.{}", place,
      resets > 0 ? fmt::format(" with {} reset{}", resets, resets == 1 ? "" : "s") : "",
      spec.counter ? "" : " If each value is that of its own interval, set counter = false."));
}

void drop_interval_beyond_readings(const RowTimes& times, Timeline& timeline) {
  const auto readings = timeline.end() - timeline.start - timeline.step;
  const auto past_whole_days = (readings + std::chrono::hours(1)) % std::chrono::days(1);
  const bool whole_days =
      past_whole_days == std::chrono::hours(1) ||
      (timeline.step < Minutes(60) && past_whole_days <= std::chrono::hours(2) &&
       (readings % std::chrono::hours(1)).count() == 0);
  if (!whole_days || timeline.values.size() < 2) return;
  if (times.stamp_is_end == false) return timeline.values.pop_back();
  timeline.values.erase(timeline.values.begin());
  timeline.start += timeline.step;
}

}  // namespace derfolio::series
