#pragma once

#include <optional>
#include <string_view>

#include <span>
#include <string>
#include "derfolio/core/calendar.hpp"
#include "series/cells.hpp"

/// Each rewrites a sheet of one special shape as a plain table, with a full time in every row. It
/// is empty for a sheet of any other shape.
namespace derfolio::series {

/// Each row is a series. Its periods run across, below a line with their date.
std::optional<Cells> turn_periods_down(const Cells& cells);

/// Each row is a day and each column a time of day, or the other way round.
std::optional<Cells> unfold_days(const Cells& cells);

/// Whether many headings are times of day or numbers of periods, in any order.
bool names_times_of_day(std::span<const std::string> headings);

/// The rows have a month and a day, but no year. They get that of `first_date`, or else a stand-in.
std::optional<Cells> add_year(const Cells& cells, std::optional<Date> first_date);
/// Such as `31.01. 23:00` or `01/31 23:00:00`.
bool lacks_only_its_year(std::string_view cell);

/// The rows have only a time of day. They start on `first_date`, or else on the date of a title.
/// Throws `InputError` if there is neither.
std::optional<Cells> add_date(const Cells& cells, std::optional<Date> first_date);

}  // namespace derfolio::series
