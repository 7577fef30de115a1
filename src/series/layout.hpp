#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "series/cells.hpp"
#include "series/stamp.hpp"

namespace derfolio::series {

/// A sheet's layout is found in this many rows from its top.
inline constexpr std::size_t sample_rows = 400;

/// Where a row's date stands.
struct DateColumn {
  /// How a date is written: as text, over three columns, as 20240131, or as a spreadsheet's count
  /// of days.
  enum class Form { text, year_month_day, day_month_year, compact, serial };

  std::size_t column = 0;  ///< The first of three, for the forms that take three.
  Form form = Form::text;

  [[nodiscard]] std::size_t width() const {
    return form == Form::year_month_day || form == Form::day_month_year ? 3 : 1;
  }
  /// Empty unless the row has a date there.
  [[nodiscard]] std::optional<Stamp> read(const Cells& cells, std::size_t row) const;
};

/// The columns that together say when a row is.
struct TimeColumns {
  DateColumn date;
  std::optional<std::size_t> clock;   ///< A time of day.
  std::optional<std::size_t> period;  ///< The number of the hour or quarter hour in its day.
  std::optional<std::size_t> minute;  ///< Goes with an hour under `period`.
  std::optional<std::size_t> part;  ///< The number of a quarter, or another part, within its hour.
  std::optional<std::size_t>
      end;  ///< Where the interval ends, in the form of `clock` or else `date`.
  std::optional<std::size_t> offset;  ///< Such as `CEST`.
  bool marks_end = false;             ///< The heading says that a time ends its interval.
  bool marks_start = false;

  [[nodiscard]] std::vector<std::size_t> all() const;
};

/// Where the table lies in a sheet.
struct Layout {
  std::size_t first_row = 0;
  std::size_t end_row = 0;  ///< The footer starts here.
  std::optional<std::size_t> header_row;
  std::optional<std::size_t> unit_row;
  std::vector<std::string> names;  ///< By column; empty where there is no heading.
  TimeColumns time;
};

/// Empty if the sheet has no dates. Throws `InputError` if its first row of data is broken.
std::optional<Layout> find_layout(const Cells& cells);

/// Sets `layout.time`, given the columns that hold dates. False if they are only numbers after all.
bool find_time_columns(const Cells& cells, const std::vector<DateColumn>& dates, Layout& layout);

/// Whether a row has values, and starts like a date without being one.
bool is_broken_data(const Cells& cells, std::size_t row, const DateColumn& date);
InputError no_time_error(const Cells& cells, std::size_t row, const DateColumn& date);

InputError uncalculated_error(const Cells& cells, std::size_t row);

/// The rows near the top that have a date.
std::vector<std::size_t> dated_rows(const Cells& cells);

/// How much of a time the rows near the top show beside other cells. It compares separators.
std::size_t weigh_times(const Cells& cells);

/// Reads `7`, `3B`, or `H2Q3` for the seventh quarter hour.
std::optional<int> parse_period(std::string_view cell);
bool names_a_period(std::string_view heading);
/// Reads `3` or `Q3`.
std::optional<int> parse_part(std::string_view cell);
/// Whether a cell holds a time or an interval, without a date.
bool is_time_of_day(std::string_view cell);

}  // namespace derfolio::series
