// Rows that are numbered within their day, as exchanges do: hours or quarter hours, from 0 or 1.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include <span>
#include "series/row_times.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

/// How the periods of one day are counted.
struct Counting {
  Minutes length{60};
  bool by_clock = true;  ///< They name clock times, and not the time since midnight.
};

Minutes length_for(int periods) {
  if (periods <= 25) return Minutes(60);
  return Minutes(periods <= 50 ? 30 : 15);
}

std::map<Date, Counting> counting_by_day(const std::vector<ClockRow>& rows, int first_number,
                                         std::optional<Minutes> known_length, const Zone& zone) {
  std::map<Date, std::set<int>> numbers;
  for (const ClockRow& row : rows) numbers[row.date].insert(row.period);
  const int most = std::ranges::max(rows, {}, &ClockRow::period).period + 1 - first_number;

  std::map<Date, Counting> counting;
  Minutes length = known_length.value_or(length_for(most));
  for (const auto& [date, present] : numbers) {
    const int count = *present.rbegin() + 1 - first_number;
    // A part of a day cannot tell its length.
    if (!known_length && count * length_for(count) >= std::chrono::hours(23))
      length = length_for(count);
    const auto day = zone.midnight(date + std::chrono::days(1)) - zone.midnight(date);
    const auto left_out = (count - std::ssize(present)) * length;
    counting[date] = {.length = length,
                      .by_clock = day == std::chrono::hours(24) ||
                                  count * length == std::chrono::hours(24) ||
                                  day + left_out == std::chrono::hours(24)};
  }
  return counting;
}

/// Returns the length of a part. A row with a clock time gets that of its part, and one with the
/// number of an hour gets that of its part in the day.
Minutes join_parts(const Table& table, int first_hour, std::vector<ClockRow>& rows) {
  const auto [lowest, highest] = std::ranges::minmax(rows, {}, &ClockRow::part);
  const int first = std::min(lowest.part, 1);
  const int parts = highest.part + 1 - first;
  if (60 % parts != 0)
    throw table.cells().error(
        highest.row, fmt::format("an hour cannot have {} equal parts. Correct this row", parts));
  const Minutes length(60 / parts);
  const bool hours_end = table.layout().time.marks_end ||
                         std::ranges::count(rows, std::chrono::hours(24), &ClockRow::clock) > 0;
  for (ClockRow& row : rows) {
    if (!table.layout().time.period && row.clock)
      *row.clock +=
          (row.part - first) * length - std::chrono::hours(hours_end && !row.length ? 1 : 0);
    row.period = first_hour + parts * (row.period - first_hour) + row.part - first;
    row.length = length;
  }
  return length;
}

std::optional<Minutes> length_named_in(std::string_view heading) {
  if (mentions(heading, {"quarter", "viertelstunde"})) return Minutes(15);
  return mentions(heading, {"half"}) ? std::optional(Minutes(30)) : std::nullopt;
}

/// Beside minutes, an hour 24 shows that the hours are counted from 1.
void count_hours_from_one(std::vector<ClockRow>& rows) {
  const auto past_midnight = [](const ClockRow& row) { return row.clock > std::chrono::hours(24); };
  if (std::ranges::none_of(rows, past_midnight)) return;
  for (ClockRow& row : rows) row.clock = row.clock.value() - std::chrono::hours(1);
}

/// On a day with a clock change, one row for each of its real hours is laid out in their order,
/// however they are named. `is_end` tells which end of its hour a row then marks.
void count_hours_of_changed_days(const Zone& zone, bool is_end, std::vector<ClockRow>& rows) {
  for (auto first = rows.begin(); first != rows.end();) {
    const Date date = first->date;
    const auto end =
        std::find_if(first, rows.end(), [&](const ClockRow& row) { return row.date != date; });
    const std::span day(&*first, static_cast<std::size_t>(end - first));
    first = end;
    if (day.size() != 23 && day.size() != 25) continue;
    const std::chrono::hours length(day.size());
    if (zone.midnight(date + std::chrono::days(1)) - zone.midnight(date) != length) continue;
    const bool is_counted = is_end ? day.front().clock == std::chrono::hours(1) &&
                                         day.back().clock == length && !day.front().offset &&
                                         !day.front().length
                                   : day.front().length == Minutes(60);
    if (!is_counted || !std::ranges::is_sorted(day, {}, &ClockRow::clock)) continue;
    for (int hour = is_end ? 1 : 0; ClockRow & row : day) {
      row.clock = std::chrono::hours(hour++);
      row.offset = std::chrono::duration_cast<Minutes>(date.time_since_epoch() -
                                                       zone.midnight(date).time_since_epoch());
    }
  }
}

}  // namespace

void resolve_periods(const Table& table, const Zone& zone, std::vector<ClockRow>& rows,
                     Facts& facts) {
  const TimeColumns& time = table.layout().time;
  if (time.minute) return count_hours_from_one(rows);
  if (time.part && !time.period) join_parts(table, 0, rows);
  if (time.clock && !time.part && !time.end) count_hours_of_changed_days(zone, true, rows);
  if (!time.period) return;
  const std::string& heading = table.name(*time.period);
  const bool from_zero = mentions(heading, {"beginning", "starting"}) ||
                         std::ranges::count(rows, 0, &ClockRow::period) > 0;
  const int first_number = from_zero ? 0 : 1;
  const auto known_length =
      time.part ? join_parts(table, first_number, rows) : length_named_in(heading);
  const auto counting = counting_by_day(rows, first_number, known_length, zone);
  for (ClockRow& row : rows) {
    const auto [length, by_clock] = counting.at(row.date);
    row.length = length;
    row.clock = (row.period - first_number) * length;
    if (by_clock) continue;
    const auto offset = row.date.time_since_epoch() - zone.midnight(row.date).time_since_epoch();
    row.offset = std::chrono::duration_cast<Minutes>(offset);
  }
  count_hours_of_changed_days(zone, false, rows);
  facts.emplace_back("periods", fmt::format("counted from {} at local midnight", first_number));
}

}  // namespace derfolio::series
