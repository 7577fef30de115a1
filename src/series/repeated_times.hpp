#pragma once

#include "series/row_times.hpp"

/// Rows that share a time.
namespace derfolio::series {

/// Where labels tell the parts of a sum apart, none of them may come twice. Throws `InputError`.
void check_parts_differ(const Table& table, const RowTimes& times);

/// For two rows of one time whose values differ. It names the keys that would tell them apart.
InputError conflict(const Table& table, const RowTimes& times, std::size_t column,
                    const TimedRow& first, const TimedRow& second);

}  // namespace derfolio::series
