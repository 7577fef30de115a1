// From clock times to instants.
#include "series/row_times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "derfolio/core/text.hpp"

namespace derfolio::series {
namespace {

/// How the periods of one day are counted.
struct Counting {
  Minutes length{60};
  bool by_clock = true;  ///< They name clock times, and not the time since midnight.
};

std::map<Date, Counting> counting_by_day(const std::vector<ClockRow>& rows, int first_number,
                                         const Zone& zone) {
  std::map<Date, int> periods;
  for (const ClockRow& row : rows)
    periods[row.date] = std::max(periods[row.date], row.period + 1 - first_number);
  const auto length_for = [](int count) {
    return Minutes(count <= 25 ? 60 : count <= 50 ? 30 : 15);
  };
  int most = 0;
  for (const auto& [date, count] : periods) most = std::max(most, count);

  std::map<Date, Counting> counting;
  Minutes length = length_for(most);
  for (const auto& [date, count] : periods) {
    const auto covered = count * length_for(count);
    if (covered >= std::chrono::hours(23))
      length = length_for(count);  // A part of a day cannot tell.
    const bool odd_day =
        zone.midnight(date + std::chrono::days(1)) - zone.midnight(date) != std::chrono::hours(24);
    counting[date] = {.length = length,
                      .by_clock = !odd_day || count * length == std::chrono::hours(24)};
  }
  return counting;
}

/// Turns period numbers into clock times with lengths.
void resolve_periods(std::vector<ClockRow>& rows, const Zone& zone, Facts& facts) {
  const int first_number = std::min(1, std::ranges::min(rows, {}, &ClockRow::period).period);
  const auto counting = counting_by_day(rows, first_number, zone);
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

/// Tells the two hours apart that autumn gives one name: the first row for a time takes the first.
class Resolver {
 public:
  Resolver(const Table& table, Zone zone, bool stamped_at_end)
      : table_(&table), zone_(std::move(zone)), stamped_at_end_(stamped_at_end) {}

  /// Empty for a time that spring skips.
  std::optional<Instant> instant(const ClockRow& row) {
    const ClockTime time = row.date + row.clock.value_or(std::chrono::seconds(0));
    if (row.offset) return Instant(time.time_since_epoch()) - *row.offset;
    if (!row.clock) return zone_.midnight(row.date);

    const Zone::Readings own = zone_.instants(time);
    // An end at the moment of the change may be written by the old clock or by the new.
    const Zone::Readings before =
        stamped_at_end_ ? zone_.instants(time - std::chrono::seconds(1)) : own;
    if (!own.skipped && own.first == own.second && before.first == before.second) return own.first;
    std::set<Instant> candidates;
    if (!own.skipped) candidates = {own.first, own.second};
    if (stamped_at_end_ && !before.skipped)
      candidates.insert(
          {before.first + std::chrono::seconds(1), before.second + std::chrono::seconds(1)});
    if (candidates.empty()) return {};

    std::string labels;
    for (const std::size_t column : table_->label_columns())
      (labels += table_->cells().at(row.row, column)) += '\n';
    for (const Instant candidate : candidates) {
      if (taken_.emplace(candidate, labels).second) return candidate;
    }
    return *candidates.rbegin();
  }

 private:
  const Table* table_;
  Zone zone_;
  bool stamped_at_end_;
  std::set<std::pair<Instant, std::string>> taken_;
};

Zone choose_zone(const Table& table, const RowSpec& spec, const Zone& fallback,
                 bool all_have_offsets, RowTimes& times) {
  if (all_have_offsets) {
    times.facts.emplace_back("time zone", "given with each time");
    return {};
  }
  const auto use = [&](const std::string& name, std::string_view why) {
    times.facts.emplace_back("time zone", fmt::format("{}, {}", name, why));
    const auto zone = Zone::find(name);
    if (!zone)
      throw table.cells().error(
          fmt::format("its zone {} is unknown. Set timezone", in_quotes(name)));
    return *zone;
  };
  if (spec.timezone) return use(*spec.timezone, "as set");
  if (const auto stated = table.stated_zone()) return use(*stated, "as the file says");
  if (const Publisher* publisher = table.publisher();
      publisher != nullptr && !publisher->zone.empty()) {
    return use(std::string(publisher->zone), fmt::format("as is usual for {}", publisher->name));
  }
  times.assumed_zone = fallback.name();
  return use(fallback.name(), "assumed");
}

bool is_stamped_at_end(const Table& table, const RowSpec& spec, const std::vector<ClockRow>& rows) {
  // An interval or a period says where it starts.
  if (std::ranges::any_of(rows, [](const ClockRow& row) { return row.length.has_value(); }))
    return false;
  const bool has_2400 = std::ranges::any_of(
      rows, [](const ClockRow& row) { return row.clock == std::chrono::hours(24); });
  return spec.stamp_is_end.value_or(table.layout().time.marks_end || has_2400);
}

}  // namespace

RowTimes read_row_times(const Table& table, const RowSpec& spec, const Zone& fallback_zone) {
  RowTimes times;
  auto rows = read_clock_rows(table, spec, times.facts);
  const auto every_row = [&](auto test) { return std::ranges::all_of(rows, test); };
  const Zone zone =
      choose_zone(table, spec, fallback_zone,
                  every_row([](const ClockRow& row) { return row.offset.has_value(); }), times);
  if (table.layout().time.period && !table.layout().time.minute)
    resolve_periods(rows, zone, times.facts);
  const bool daily = every_row([](const ClockRow& row) {
    return row.clock.value_or(std::chrono::seconds(0)).count() == 0 && !row.length && !row.offset;
  });
  const bool at_end = !daily && is_stamped_at_end(table, spec, rows);
  const bool inside_hour = table.publisher() != nullptr && table.publisher()->stamps_inside_hour;
  times.facts.emplace_back("stamp", inside_hour ? "inside its hour" : at_end ? "end" : "start");

  Resolver resolver(table, zone, at_end);
  times.rows.reserve(rows.size());
  for (ClockRow& row : rows) {
    if (!daily && !row.clock) row.clock = std::chrono::seconds(0);
    if (daily) {
      row.clock.reset();
      row.length = std::chrono::duration_cast<Minutes>(
          zone.midnight(row.date + std::chrono::days(1)) - zone.midnight(row.date));
    }
    if (const auto instant = resolver.instant(row)) {
      // Spreadsheets drift by a second or so.
      const Instant minute = std::chrono::round<Minutes>(*instant);
      const Instant start =
          std::chrono::abs(minute - *instant) <= std::chrono::seconds(2) ? minute : *instant;
      times.rows.push_back({row.row,
                            inside_hour ? std::chrono::floor<std::chrono::hours>(start) : start,
                            row.length.value_or(Minutes(0))});
    } else if (times.warnings.empty()) {
      times.warnings.push_back(fmt::format(
          "{}:{}: {} skips this time on {}, so the rows of that hour are dropped. If the file is "
          "in another zone, set timezone.",
          table.cells().origin, table.cells().line(row.row), zone.name(), format_date(row.date)));
    }
  }
  find_intervals(table.cells(), at_end, times);
  return times;
}

}  // namespace derfolio::series
