#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "derfolio/series/reader.hpp"
#include "series/column.hpp"

/// From the columns of files to the series that a study asks for.
namespace derfolio::series {

/// Brings a column to the rule's unit, and scales it. Throws `InputError` if the unit does not fit.
void convert(Column& column, const Spec& spec, const SeriesRule& rule,
             std::vector<std::string>& warnings);

/// Joins files by time, at their finest step. Throws `InputError` where they overlap and differ.
Timeline merge(std::vector<Column> columns);

/// Closes the gaps that the method can close.
void fill_gaps(Timeline& timeline, const Fill& fill);

/// A series moved by whole calendar years, in UTC, so that the sun keeps its hour.
struct Shifted {
  Timeline timeline;
  bool leap_day_repeated = false;  ///< 29 February has the values of the 28th.
  bool leap_day_dropped = false;
  std::size_t wrapped = 0;  ///< Intervals just outside the file, taken from its other end.
};

/// Covers the wanted span as far as the source does. Without one, it covers the whole source.
Shifted shift_years(const Timeline& source, int years,
                    std::optional<std::pair<Instant, Instant>> wanted = {});

}  // namespace derfolio::series
