#include "series/counter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include <utility>
#include "derfolio/core/text.hpp"
#include "series/number.hpp"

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

/// One low reading, or a run of zeros, is a fault of the logger if the counter then goes on as
/// before.
void drop_dips(const Register& rows, std::vector<double>& values) {
  for (std::size_t k = 1; k + 1 < rows.size(); ++k) {
    const double before = values[rows[k - 1]];
    if (!(values[rows[k]] < before) || before <= 0) continue;
    std::size_t end = k + 1;
    while (end + 1 < rows.size() && values[rows[k]] == 0 && values[rows[end]] == 0) ++end;
    for (; k < end && values[rows[end]] >= before; ++k) values[rows[k]] = no_reading;
  }
}

/// What was found on the way from readings to their differences.
struct Differences {
  std::vector<double> added;
  std::size_t resets = 0;
  std::size_t jumps = 0;
};

/// The most that one interval can have added. A higher jump is that to a new meter's reading.
double most_added(const Register& rows, const std::vector<double>& readings) {
  std::vector<double> rises;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    if (readings[rows[k]] > readings[rows[k - 1]])
      rises.push_back(readings[rows[k]] - readings[rows[k - 1]]);
  }
  if (rises.empty()) return 0;
  std::ranges::sort(rises);
  return 100 * rises[(rises.size() - 1) * 19 / 20];
}

/// After a reset the meter has counted from zero, if its reading is small enough for that.
void take_differences(const Register& rows, const RowTimes& times,
                      const std::vector<double>& readings, Differences& found) {
  const double most = most_added(rows, readings);
  const bool read_at_start = times.stamp_is_end == false;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    const TimedRow& earlier = times.rows[rows[k - 1]];
    if (earlier.start + earlier.length != times.rows[rows[k]].start) continue;
    const double reading = readings[rows[k]];
    double rise = reading - readings[rows[k - 1]];
    if (rise > most) {
      ++found.jumps;
      continue;
    }
    if (rise < 0) {
      ++found.resets;
      rise = reading >= 0 && reading <= most / 30 ? reading : no_reading;
    }
    found.added[rows[read_at_start ? k - 1 : k]] = rise;
  }
}

/// Whether another column of energy ends a little above where it starts, as a counter does.
bool has_counter_beside(const Table& table, std::size_t index) {
  const auto reading = [&](std::size_t row, std::size_t column) {
    const std::string_view cell = table.cells().at(row, column);
    return parse_styled(cell, cell.find(',') == std::string_view::npos ? '.' : ',').value_or(0);
  };
  return std::ranges::any_of(table.value_columns(), [&](std::size_t other) {
    const double first = reading(table.data_rows().front(), other);
    const double last = reading(table.data_rows().back(), other);
    return other != index && first > 100 && last > first && last < 2 * first &&
           unit_in(table.name(other)).value_or(Unit()).kind == Unit::Kind::energy;
  });
}

/// Two readings of one time must be left to meet as they are.
bool has_conflicts(const Register& rows, const RowTimes& times, const std::vector<double>& values) {
  const auto differ = [&](std::size_t a, std::size_t b) {
    return times.rows[a].start == times.rows[b].start && std::abs(values[a] - values[b]) > 0;
  };
  return std::ranges::adjacent_find(rows, differ) != rows.end();
}

/// For a column that is read as it stands.
bool may_be_counter(const Course& course, bool looks_so, bool energy, const Table& table,
                    std::size_t index) {
  if (!energy)
    return looks_so && course.stands_high() && course.largest_rise >= 1.001 * course.smallest_rise;
  if (course.rises + course.falls == 0)
    return course.highest > 0 && has_counter_beside(table, index);
  return looks_so || (course.mostly_rises() && course.shallow_falls == 0);
}

std::string note_on(const Differences& found, bool is_set) {
  const auto counted = [](std::size_t count, const char* what) {
    return fmt::format("{} {}{}", count, what, count == 1 ? "" : "s");
  };
  return fmt::format(
      " is read as a meter's running total{}, so its differences count.{}{}",
      found.resets > 0 ? " with " + counted(found.resets, "reset") : "",
      found.jumps > 0
          ? " It leaves a gap for " + counted(found.jumps, "jump") + " far beyond all others."
          : "",
      is_set ? "" : " If each value is that of its own interval, set counter = false.");
}

}  // namespace

void difference_counter(const Table& table, const RowTimes& times, std::size_t index,
                        const Spec& spec, std::vector<double>& values, Column& column) {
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
    if (!may_be_counter(course, looks_so, energy, table, index)) return;
    column.warnings.push_back(fmt::format(
        R"({} hardly ever falls, but each value is taken as that of its own interval. If it is a meter's running total, set counter = true{}, and else counter = false.)",
        place, energy ? "" : R"( and unit = "kWh")"));
    return;
  }
  if (std::ranges::any_of(registers,
                          [&](const Register& rows) { return has_conflicts(rows, times, values); }))
    return;

  Differences found{std::vector(values.size(), no_reading)};
  for (const Register& rows : registers) {
    drop_dips(rows, values);
    take_differences(rows, times, values, found);
  }
  values = std::move(found.added);
  column.counter = true;
  if (!spec.counter || found.resets + found.jumps > 0)
    column.warnings.push_back(place + note_on(found, spec.counter.has_value()));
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
