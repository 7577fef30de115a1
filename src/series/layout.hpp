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
  std::optional<std::size_t>
      end;  ///< Where the interval ends, in the form of `clock` or else `date`.
  std::optional<std::size_t> offset;  ///< Such as `CEST`.
  bool marks_end = false;             ///< The heading says that a time ends its interval.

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

/// A sheet whose periods run across, below a line with their date, turned so that they run down.
std::optional<Cells> turn_periods_down(const Cells& cells);

/// How many rows near the top have a date beside other cells, or would once turned.
std::size_t count_dated_rows(const Cells& cells);

/// Reads `7`, or `H2Q3` for the seventh quarter hour.
std::optional<int> parse_period(std::string_view cell);

}  // namespace derfolio::series
