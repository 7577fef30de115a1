#pragma once

#include <vector>

#include "series/column.hpp"

namespace derfolio::series {

/// If the rows' values are a meter's running total, turns them into what was added in each row's
/// interval. It says so in the column, or warns where they only may be one. Throws `InputError`.
void difference_counter(const Table& table, const RowTimes& times, std::size_t index,
                        const Spec& spec, std::vector<double>& values, Column& column);

/// Readings from midnight to midnight leave one interval beyond their days, which has no value.
void drop_interval_beyond_readings(const RowTimes& times, Timeline& timeline);

}  // namespace derfolio::series
