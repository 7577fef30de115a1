#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace derfolio::series {

/// Whether a cell is empty, or says that there is no value, as `-`, `n/e` and `#N/A` do.
bool marks_missing(std::string_view cell);

/// Reads a number with the given decimal mark. The other mark, spaces and apostrophes may group
/// its thousands, and brackets or a minus at either end make it negative.
std::optional<double> parse_styled(std::string_view cell, char decimal_mark);

/// Whether a cell is a number in either style.
bool is_number(std::string_view cell);

/// The evidence in a file's cells for whether its decimal mark is a point or a comma.
struct StyleEvidence {
  std::optional<std::size_t> point_row;  ///< The first that only reads with a decimal point.
  std::optional<std::size_t> comma_row;
  std::optional<std::size_t> open_row;  ///< The first that reads both ways, such as `1,477`.
  std::size_t open_cells = 0;
  char open_mark = 0;
  std::size_t small_integers = 0;
  std::size_t large_integers = 0;  ///< Of four digits or more, without a mark.

  void observe(std::string_view cell, std::size_t row);
  void add(const StyleEvidence& other);

  /// Empty if the cells leave it open, or contradict each other.
  [[nodiscard]] std::optional<char> decimal_mark() const;
};

}  // namespace derfolio::series
