// Rows that are numbered within their day, as exchanges do: hours or quarter hours, from 0 or 1.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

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
                                         bool quarters, const Zone& zone) {
  std::map<Date, std::set<int>> numbers;
  for (const ClockRow& row : rows) numbers[row.date].insert(row.period);
  const int most = std::ranges::max(rows, {}, &ClockRow::period).period + 1 - first_number;

  std::map<Date, Counting> counting;
  Minutes length = quarters ? Minutes(15) : length_for(most);
  for (const auto& [date, present] : numbers) {
    const int count = *present.rbegin() + 1 - first_number;
    // A part of a day cannot tell its length.
    if (!quarters && count * length_for(count) >= std::chrono::hours(23))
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

}  // namespace

void resolve_periods(std::vector<ClockRow>& rows, std::string_view heading, const Zone& zone,
                     Facts& facts) {
  const bool from_zero = mentions(heading, {"beginning", "starting"}) ||
                         std::ranges::count(rows, 0, &ClockRow::period) > 0;
  const int first_number = from_zero ? 0 : 1;
  const auto counting =
      counting_by_day(rows, first_number, mentions(heading, {"quarter", "viertelstunde"}), zone);
  for (ClockRow& row : rows) {
    const auto [length, by_clock] = counting.at(row.date);
    row.length = length;
    row.clock = (row.period - first_number) * length;
    if (by_clock) continue;
    const auto offset = row.date.time_since_epoch() - zone.midnight(row.date).time_since_epoch();
    row.offset = std::chrono::duration_cast<Minutes>(offset);
  }
  facts.emplace_back("periods", fmt::format("counted from {} at local midnight", first_number));
}

}  // namespace derfolio::series
