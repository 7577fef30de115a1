#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/text.hpp"
#include "series/layout.hpp"
#include "series/number.hpp"
#include "series/reshape.hpp"
#include "series/scanner.hpp"
#include "series/unit.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

constexpr std::size_t lowest_heading_row = 40;

/// The headings of a row that are the times of one day.
struct TimesAcross {
  std::size_t row = 0;
  std::size_t first = 0;
  std::vector<std::string> times = {};  ///< Without the words around them.
  bool numbered = false;
};

/// `Hour 3B [kWh]` is `3b`.
std::string bare_time(std::string_view heading) {
  std::string text = plain(trim(heading.substr(0, heading.find('['))));
  if (parse_period(text) || is_time_of_day(text)) return text;
  text.erase(0, text.find_first_of("0123456789"));
  const std::size_t last_word = text.find_last_of(" _(0123456789") + 1;
  const std::string_view word = std::string_view(text).substr(last_word);
  if (word == "h" || word == "uhr" || unit_in(word)) text.erase(last_word);
  return text.substr(0, text.find_last_not_of(" _(") + 1);
}

/// Numbers must count the periods of a whole day, and clock times must rise through one.
bool fills_a_day(const TimesAcross& across) {
  std::vector<long> values;
  for (const std::string& time : across.times) {
    values.push_back(across.numbered ? parse_period(time).value()
                                     : parse_stamp(time).value().start.clock.value().count());
  }
  if (values.size() < 4) return false;
  const auto [lowest, highest] = std::ranges::minmax(values);
  if (!across.numbered) return highest - lowest >= 8L * 3600;
  const long count = highest - lowest + 1;
  const bool is_day = std::ranges::any_of(std::array{1, 2, 4}, [&](long per_hour) {
    return count == 24 * per_hour || count == 25 * per_hour;
  });
  return is_day && values.front() == lowest && lowest <= 1 && values[1] == lowest + 1 &&
         std::ssize(values) >= count && std::ssize(values) <= count + 4;
}

std::optional<TimesAcross> times_across(const Cells& cells, std::size_t row) {
  for (std::size_t first = 1; first < std::min<std::size_t>(cells.width(row), 20); ++first) {
    TimesAcross across{.row = row, .first = first};
    across.numbered = parse_period(bare_time(cells.at(row, first))).has_value();
    for (std::size_t column = first; column < std::min<std::size_t>(cells.width(row), 1'500);
         ++column) {
      std::string time = bare_time(cells.at(row, column));
      if (across.numbered ? !parse_period(time) : !is_time_of_day(time)) break;
      across.times.push_back(std::move(time));
    }
    if (fills_a_day(across)) return across;
  }
  return {};
}

bool is_whole_day(std::string_view cell) {
  const auto stamp = parse_stamp(cell, Digits::compact);
  return stamp && stamp->start.day &&
         stamp->start.clock.value_or(std::chrono::seconds(0)).count() == 0;
}

/// No cell before the times may hold a time of day, in the first rows below them.
bool has_days_below(const Cells& cells, const TimesAcross& across) {
  const auto dated = dated_rows(cells);
  if (dated.empty() || std::ranges::count(dated, across.row) > 0 || dated.back() < across.row)
    return false;
  for (const std::size_t row : dated) {
    for (std::size_t column = 0; row > across.row && column < across.first; ++column) {
      const std::string_view cell = cells.at(row, column);
      const bool counts_hours =
          mentions(cells.at(across.row, column), {"hour", "period"}) && parse_period(cell);
      if (counts_hours || (parse_stamp(cell) && !is_whole_day(cell))) return false;
    }
  }
  return true;
}

std::string value_heading(const Cells& cells, const TimesAcross& across) {
  std::optional<Unit> unit = unit_in(cells.at(across.row, across.first));
  for (std::size_t row = across.row + 1; !unit && row-- > 0;)
    unit = unit_in(row == across.row ? cells.at(row, 0) : cells.joined(row));
  return unit ? fmt::format("value [{}]", unit->name) : "value";
}

const char* time_heading(const TimesAcross& across) {
  if (!across.numbered) return "time";
  if (across.times.size() > 90) return "quarter";
  return across.times.size() > 40 ? "half hour" : "hour";
}

Cells unfolded(const Cells& cells, const TimesAcross& across) {
  Cells table = cells.emptied();
  table.facts.emplace_back("layout", "a table of days by times of day");
  const auto add_row = [&](std::size_t row, std::string_view time, std::string_view value,
                           bool typed) {
    for (std::size_t column = 0; column < across.first; ++column)
      table.add(cells.at(row, column), cells.typed(row, column));
    table.add(time);
    table.add(value, typed);
    table.end_row(cells.line(row));
  };
  for (std::size_t row = 0; row < across.row; ++row) {
    table.add(cells.joined(row));
    table.end_row(cells.line(row));
  }
  add_row(across.row, time_heading(across), value_heading(cells, across), false);
  for (std::size_t row = across.row + 1; row < cells.rows(); ++row) {
    const auto has_digit = [&](std::size_t column) {
      return std::ranges::any_of(cells.at(row, column), is_digit);
    };
    bool dated = false;
    for (std::size_t column = 0; column < across.first; ++column)
      dated = dated || has_digit(column);
    for (std::size_t i = 0; dated && i < across.times.size(); ++i) {
      const std::string_view value = cells.at(row, across.first + i);
      // Which numbers a day uses tells how it counts at a clock change.
      if (across.numbered && marks_missing(value)) continue;
      add_row(row, across.times[i], value, cells.typed(row, across.first + i));
    }
  }
  return table;
}

/// With its days across and its times down, the sheet is mirrored from that row on.
std::optional<Cells> with_days_down(const Cells& cells, std::size_t head) {
  const auto first_time = bare_time(cells.at(head + 1, 0));
  if (cells.width(head) < 3 || cells.rows() > 1'500 || !is_whole_day(cells.at(head, 1)) ||
      !is_whole_day(cells.at(head, 2)) ||
      (!parse_period(first_time) && !is_time_of_day(first_time)))
    return {};
  Cells mirrored = cells.emptied();
  for (std::size_t row = 0; row < head; ++row) {
    mirrored.add(cells.joined(row));
    mirrored.end_row(cells.line(row));
  }
  for (std::size_t column = 0; column < cells.width(head); ++column) {
    for (std::size_t row = head; row < cells.rows(); ++row)
      mirrored.add(cells.at(row, column), cells.typed(row, column));
    mirrored.end_row(cells.line(head));
  }
  return mirrored;
}

}  // namespace

bool names_times_of_day(std::span<const std::string> headings) {
  const auto is_time = [](const std::string& heading) {
    return parse_period(heading) || is_time_of_day(bare_time(heading)) ||
           (names_a_period(heading) && parse_period(bare_time(heading)));
  };
  constexpr int many = 12;
  return std::ranges::count_if(headings.first(std::min<std::size_t>(headings.size(), 200)),
                               is_time) >= many;
}

std::optional<Cells> unfold_days(const Cells& cells) {
  for (std::size_t row = 0; row + 1 < std::min(cells.rows(), lowest_heading_row); ++row) {
    const auto mirrored = with_days_down(cells, row);
    const Cells& sheet = mirrored ? *mirrored : cells;
    const auto across = times_across(sheet, row);
    if (across && has_days_below(sheet, *across)) return unfolded(sheet, *across);
  }
  return {};
}

}  // namespace derfolio::series
