// Sheets whose rows lack their year, or their whole date.
#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/text.hpp"
#include "series/layout.hpp"
#include "series/number.hpp"
#include "series/reshape.hpp"
#include "series/scanner.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

/// Copies a row, with `date` in place of its first `replaced` cells.
void copy_row(const Cells& from, std::size_t row, std::string_view date, std::size_t replaced,
              Cells& to) {
  to.add(date);
  for (std::size_t column = replaced; column < from.width(row); ++column)
    to.add(from.at(row, column), from.typed(row, column));
  to.end_row(from.line(row));
}

/// A date without its year, which goes between its two texts.
struct Yearless {
  std::string before;
  std::string after = {};
  int first = 0;  ///< The month or the day.
  int second = 0;

  [[nodiscard]] bool is(int month, int day) const {
    return std::minmax(first, second) == std::minmax(month, day);
  }
};

std::optional<Yearless> parse_yearless(std::string_view cell) {
  Scanner scanner(cell);
  const auto first = scanner.digits();
  const char mark = scanner.peek();
  if (!scanner.skip(".") && !scanner.skip("/") && !scanner.skip("-")) return {};
  const auto second = scanner.digits();
  scanner.skip(".");
  if (first.size() > 2 || second.size() > 2 || !scanner.skip(" ")) return {};
  Yearless date{fmt::format("{0}{1}{2}{1}", first, mark, second),
                fmt::format(" {}", trim(scanner.rest())), value_of(first), value_of(second)};
  return is_time_of_day(trim(date.after)) && parse_stamp(date.before + "2004" + date.after)
             ? std::optional(date)
             : std::nullopt;
}

/// The headings of a month and a day, in the first two columns.
struct MonthAndDay {
  std::size_t row;
  std::size_t month;
};

std::optional<MonthAndDay> find_month_and_day(const Cells& cells) {
  for (std::size_t row = 0; row < std::min<std::size_t>(cells.rows(), 60); ++row) {
    for (const std::size_t month : {0U, 1U}) {
      if (mentions(cells.at(row, month),
                   {"month", "monat", "mois", "mes", "mês", "mese", "maand", "mo"}) &&
          mentions(cells.at(row, 1 - month),
                   {"day", "tag", "jour", "día", "dia", "giorno", "dag", "dy"}))
        return MonthAndDay{row, month};
    }
  }
  return {};
}

std::optional<Yearless> yearless_in(const Cells& cells, std::size_t row,
                                    const std::optional<MonthAndDay>& headings) {
  if (!headings) return parse_yearless(cells.at(row, 0));
  const auto month = parse_period(cells.at(row, headings->month));
  const auto day = parse_period(cells.at(row, 1 - headings->month));
  if (!month || !day || row <= headings->row) return {};
  return Yearless{"", fmt::format("-{:02}-{:02}", *month, *day), *month, *day};
}

/// One in which the dates exist, if they run on from it.
int stand_in_year_for(const std::vector<std::optional<Yearless>>& dates) {
  const auto first = [&](int month, int day) {
    return std::ranges::find_if(dates,
                                [&](const auto& date) { return date && date->is(month, day); });
  };
  if (first(2, 29) == dates.end()) return 2001;
  return first(12, 31) < first(2, 29) ? 2003 : 2004;
}

/// The first date in a line of text, as it is written.
std::optional<Day> day_in_text(std::string_view line) {
  line = line.substr(0, 200);
  for (std::size_t first = 0; first < line.size(); ++first) {
    if (first > 0 && std::string_view(" :;,(_=").find(line[first - 1]) == std::string_view::npos)
      continue;
    for (std::size_t end = std::min(line.size(), first + 24); end >= first + 6; --end) {
      if (end < line.size() && is_digit(line[end])) continue;
      const auto stamp = parse_stamp(line.substr(first, end - first));
      if (stamp && stamp->start.day) return stamp->start.day;
    }
  }
  return {};
}

/// The date that a line names for the rows below it.
std::optional<Date> date_of_title(const Cells& cells, std::size_t row) {
  const std::string line = cells.joined(row);
  const auto day = says_when_made(line) ? std::nullopt : day_in_text(line);
  if (!day) return {};
  const auto day_first = day->date(DateOrder::day_first);
  const auto month_first = day->date(DateOrder::month_first);
  if (day_first && month_first && day_first != month_first && !day->dotted) {
    throw cells.error(row, fmt::format("the day or the month may come first in this date. Say "
                                       "which day it is, with first_date = {} or {}",
                                       format_date(*day_first), format_date(*month_first)));
  }
  return day_first ? day_first : month_first;
}

/// Where in its day a row lies, from 0 to 1, if it starts with a time of day or a period's number.
std::optional<double> place_in_day(const Cells& cells, std::size_t row, bool numbered) {
  if (cells.width(row) < 2) return {};
  const std::string_view cell = cells.at(row, 0);
  if (numbered) {
    const auto period = parse_period(cell);
    return period ? std::optional(*period / 24.0) : std::nullopt;
  }
  if (!is_time_of_day(cell)) return {};
  return std::chrono::duration<double>(parse_stamp(cell).value().start.clock.value()) /
         std::chrono::days(1);
}

/// The first of the rows that have a time of day, if none of them has a date.
std::optional<std::size_t> first_undated_row(const Cells& cells, bool numbered) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < std::min(cells.rows(), sample_rows); ++row) {
    if (place_in_day(cells, row, numbered)) rows.push_back(row);
  }
  if (rows.size() < 4) return {};
  if (numbered && (rows[0] == 0 || !names_a_period(cells.at(rows[0] - 1, 0)))) return {};
  const auto dated = dated_rows(cells);
  if (std::ranges::find_first_of(rows, dated) != rows.end()) return {};
  return rows.front();
}

Date date_above_rows(const Cells& cells, std::size_t first_row) {
  std::optional<Date> date;
  for (std::size_t row = 0; row < first_row; ++row) {
    const auto named = date_of_title(cells, row);
    if (named && date && named != date)
      throw cells.error(row,
                        fmt::format("the rows have no dates, and the lines above them name "
                                    "several. Say on which day they start, as in first_date = {}",
                                    format_date(std::min(*named, *date))));
    if (named) date = named;
  }
  if (!date)
    throw cells.error(first_row,
                      "the rows have times of day, but no date stands in them or above them. Say "
                      "on which day they start, as in first_date = 2024-01-31");
  return *date;
}

}  // namespace

bool lacks_only_its_year(std::string_view cell) { return parse_yearless(cell).has_value(); }

std::optional<Cells> add_year(const Cells& cells, std::optional<Date> first_date) {
  const auto headings = find_month_and_day(cells);
  if (cells.rows() == 0 || !yearless_in(cells, cells.rows() / 2, headings)) return {};
  if (headings && dated_rows(cells).size() > 3) return {};
  std::vector<std::optional<Yearless>> dates;
  for (std::size_t row = 0; row < cells.rows(); ++row)
    dates.push_back(yearless_in(cells, row, headings));

  Cells table = cells.emptied();
  int year = first_date ? static_cast<int>(std::chrono::year_month_day(*first_date).year())
                        : stand_in_year_for(dates);
  if (!first_date) table.stand_in_year = year;
  bool in_last_day = false;
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    if (const auto& date = dates[row]) {
      if (in_last_day && date->is(1, 1)) ++year;
      in_last_day = date->is(12, 31);
      copy_row(cells, row, fmt::format("{}{}{}", date->before, year, date->after), headings ? 2 : 1,
               table);
    } else if (headings && row >= headings->row) {
      copy_row(cells, row, row == headings->row ? "date" : cells.at(row, 0), 2, table);
    } else {
      copy_row(cells, row, cells.at(row, 0), 1, table);
    }
  }
  return table;
}

std::optional<Cells> add_date(const Cells& cells, std::optional<Date> first_date) {
  const bool numbered = !first_undated_row(cells, false);
  const auto first = first_undated_row(cells, numbered);
  if (!first) return {};
  Date date = first_date ? *first_date : date_above_rows(cells, *first);
  Cells table = cells.emptied();
  table.facts.emplace_back("first date", fmt::format("{}, {}", format_date(date),
                                                     first_date ? "as set" : "from the title"));
  double before = 0;
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    if (const auto place = place_in_day(cells, row, numbered)) {
      if (*place < before - 0.5) date += std::chrono::days(1);
      before = *place;
      copy_row(cells, row, format_date(date), 0, table);
    } else if (row + 1 == *first && cells.width(row) > 1) {
      copy_row(cells, row, "date", 0, table);
    } else if (row < *first) {
      table.add("# " + cells.joined(row));
      table.end_row(cells.line(row));
    } else if (const auto next = first_date ? std::nullopt : date_of_title(cells, row)) {
      date = *next;
      before = 0;
    } else if (is_digit(cells.joined(row).front()) && cells.width(row) > 1) {
      throw cells.error(row, fmt::format("{} is no time of day. Correct it, or remove the line",
                                         in_quotes(cells.at(row, 0))));
    }
  }
  return table;
}

}  // namespace derfolio::series
