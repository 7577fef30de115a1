#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include <vector>
#include "derfolio/series/timeline.hpp"
#include "series/row_times.hpp"

namespace derfolio::series {

/// One column of one file, in the file's unit and at its finest step.
struct Column {
  std::string origin;
  std::string name;
  std::optional<Unit> unit;
  char decimal_mark = '.';
  Timeline timeline;
  bool counter = false;  ///< The file has a running total, and these are its differences.
  std::vector<std::string> warnings = {};
};

/// Throws `InputError` for a cell that is no number, and for repeated times whose values differ.
Column read_column(const Table& table, const RowTimes& times, std::size_t column, const Spec& spec);

}  // namespace derfolio::series
