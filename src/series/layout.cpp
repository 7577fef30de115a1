#include "series/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/text.hpp"
#include "series/number.hpp"
#include "series/reshape.hpp"
#include "series/scanner.hpp"
#include "series/unit.hpp"

namespace derfolio::series {
namespace {

using Form = DateColumn::Form;

/// Wide tables have their times near an edge.
constexpr std::size_t columns_from_each_edge = 40;

/// The columns and rows near the top of a sheet in which dates were found.
struct Dated {
  std::vector<DateColumn> columns;
  std::vector<std::size_t> rows;  ///< Of the column that has the most.
};

Dated dated_in_form(const Cells& cells, Form form) {
  const std::size_t rows = std::min(cells.rows(), sample_rows);
  std::size_t width = 0;
  for (std::size_t row = 0; row < rows; ++row) width = std::max(width, cells.width(row));
  std::vector<Dated> found;
  Dated best;
  for (std::size_t column = 0; column < width; ++column) {
    if (std::min(column, width - column) > columns_from_each_edge) continue;
    Dated one{.columns = {{column, form}}};
    for (std::size_t row = 0; row < rows; ++row) {
      if (one.columns[0].read(cells, row)) one.rows.push_back(row);
    }
    if (one.rows.size() > best.rows.size()) best.rows = one.rows;
    if (!one.rows.empty()) found.push_back(std::move(one));
  }
  for (const Dated& one : found) {
    if (4 * one.rows.size() >= 3 * best.rows.size()) best.columns.push_back(one.columns[0]);
  }
  return best;
}

/// Values can pass for the later forms, so those count only where the earlier find next to nothing.
Dated find_dates(const Cells& cells) {
  Dated best;
  for (const Form form :
       {Form::text, Form::compact, Form::year_month_day, Form::day_month_year, Form::serial}) {
    if (best.rows.size() > 3) break;
    Dated dated = dated_in_form(cells, form);
    if (dated.rows.size() > 4 * best.rows.size()) best = std::move(dated);
  }
  return best;
}

bool has_number(const Cells& cells, std::size_t row) {
  for (std::size_t column = 0; column < cells.width(row); ++column) {
    const std::string_view cell = cells.at(row, column);
    if (is_number(cell) || split_quantity(cell)) return true;
  }
  return false;
}

/// Passes the lines such as `Exported;2024-05-01` that stand above the headings.
std::size_t first_data_row(const Cells& cells, const std::vector<std::size_t>& dated) {
  std::size_t first = 0;
  for (std::size_t i = 0; i + 1 < dated.size() && i < 8 && !has_number(cells, dated[i]); ++i) {
    if (dated[i + 1] > dated[i] + 1) first = i + 1;
  }
  return dated[first];
}

bool is_unit_row(const Cells& cells, std::size_t row, std::size_t date_column) {
  std::size_t filled = 0;
  std::size_t units = 0;
  for (std::size_t column = 0; column < cells.width(row); ++column) {
    if (cells.at(row, column).empty() || column == date_column) continue;
    if (cells.at(row - 1, column).empty()) return false;
    ++filled;
    if (is_bare_unit(cells.at(row, column))) ++units;
  }
  const bool under_heading =
      cells.at(row, date_column).empty() && !cells.at(row - 1, date_column).empty();
  return under_heading || (units > 0 && 2 * units >= filled);
}

void find_headings(const Cells& cells, const DateColumn& date, Layout& layout) {
  if (layout.first_row == 0) return;
  std::size_t row = layout.first_row - 1;
  if (is_broken_data(cells, row, date)) throw no_time_error(cells, row, date);
  if (row > 0 && is_unit_row(cells, row, date.column)) layout.unit_row = row--;
  if (cells.joined(row) == cells.at(row, 0) && !layout.unit_row) return;  // A title.

  layout.header_row = row;
  for (std::size_t column = 0; column < cells.width(row); ++column) {
    std::string_view name = cells.at(row, column);
    // The apostrophe that keeps a spreadsheet from running a name as a formula.
    if (name.starts_with('\'') && name.find_first_of("=+-@") == 1) name.remove_prefix(1);
    layout.names.emplace_back(name);
  }
}

std::size_t end_of_data(const Cells& cells, const Layout& layout) {
  const TimeColumns& time = layout.time;
  const auto within_day = time.clock ? time.clock : time.period;
  const auto is_data = [&](std::size_t row) {
    const bool ditto =
        within_day && cells.at(row, time.date.column).empty() &&
        (parse_stamp(cells.at(row, *within_day)) || parse_period(cells.at(row, *within_day)));
    return ditto || is_broken_data(cells, row, time.date) ||
           (time.date.read(cells, row) &&
            (has_number(cells, row) || time.date.read(cells, row - 1)));
  };
  std::size_t end = cells.rows();
  while (end > layout.first_row + 1 && !is_data(end - 1)) --end;
  return end;
}

}  // namespace

std::optional<Stamp> DateColumn::read(const Cells& cells, std::size_t row) const {
  if (width() == 1) {
    Digits digits = Digits::none;
    if (form == Form::compact) digits = Digits::compact;
    if (form == Form::serial) digits = cells.days_from_1904 ? Digits::serial_1904 : Digits::serial;
    const auto stamp = parse_stamp(cells.at(row, column), digits);
    return stamp && stamp->start.day ? stamp : std::nullopt;
  }
  const auto part = [&](std::size_t i) {
    const std::string_view cell =
        cells.at(row, column + (form == Form::year_month_day ? i : 2 - i));
    return cell.size() <= 4 && std::ranges::all_of(cell, is_digit) ? value_of(cell) : 0;
  };
  const Day day{.year = part(0), .month = part(1), .day = part(2)};
  if (day.year < 1950 || day.year > 2100 || !day.date(DateOrder::day_first)) return {};
  return Stamp{{.day = day}};
}

bool is_broken_data(const Cells& cells, std::size_t row, const DateColumn& date) {
  const std::string_view cell = cells.at(row, date.column);
  return !cell.empty() && is_digit(cell.front()) && cells.width(row) > 1 &&
         has_number(cells, row) && !date.read(cells, row);
}

InputError no_time_error(const Cells& cells, std::size_t row, const DateColumn& date) {
  return cells.error(row, fmt::format("{} is no date that exists, or none that can be read. Write "
                                      "it as 2024-01-31 23:00, or remove the line",
                                      in_quotes(cells.at(row, date.column))));
}

std::optional<Layout> find_layout(const Cells& cells) {
  const Dated dated = find_dates(cells);
  if (dated.rows.empty()) return {};
  Layout layout{.first_row = first_data_row(cells, dated.rows)};
  find_headings(cells, dated.columns.front(), layout);
  if (!find_time_columns(cells, dated.columns, layout)) return {};
  layout.end_row = end_of_data(cells, layout);
  return layout;
}

InputError uncalculated_error(const Cells& cells, std::size_t row) {
  return cells.error(row,
                     "a formula in this row was never calculated, so the file holds no value for "
                     "it. Open the workbook in a spreadsheet program, recalculate it, and save it");
}

std::vector<std::size_t> dated_rows(const Cells& cells) { return find_dates(cells).rows; }

std::size_t weigh_times(const Cells& cells) {
  if (const auto turned = turn_periods_down(cells)) return 2 * turned->rows();
  const auto beside_others = [&](std::size_t row) { return cells.width(row) > 1; };
  auto weight =
      2 * static_cast<std::size_t>(std::ranges::count_if(dated_rows(cells), beside_others));
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    const std::string_view first = cells.at(row, 0);
    const bool is_partial =
        is_time_of_day(first) || parse_period(first) || lacks_only_its_year(first);
    if (is_partial && beside_others(row)) ++weight;
  }
  return weight;
}

}  // namespace derfolio::series
