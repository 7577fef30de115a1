#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <optional>
#include "derfolio/core/errors.hpp"

namespace derfolio::series {

using Facts = std::vector<std::pair<std::string, std::string>>;

/// A sheet of text cells, whatever kind of file it came from. Empty rows are left out.
class Cells {
 public:
  std::string origin;  ///< The file, and the sheet if it has several.
  std::string sheet;
  char separator = 0;  ///< Of a text file.
  Facts facts;         ///< What was detected on the way here.
  std::set<std::size_t>
      fraction_columns;  ///< A workbook shows these in per cent, but holds fractions.

  std::vector<std::string> warnings;  ///< What was assumed on the way here.
  bool hidden = false;
  bool days_from_1904 = false;       ///< The workbook counts its days from then, and not from 1900.
  std::optional<int> stand_in_year;  ///< The year that its dates were given, since they had none.

  /// What stands in a workbook's cell whose formula was never calculated.
  static constexpr std::string_view uncalculated = "=?";

  /// The same sheet without any rows.
  [[nodiscard]] Cells emptied() const;
  /// A `typed` cell is a number in C notation, whatever the style of the file's text.
  void add(std::string_view text, bool typed = false);
  void end_row(std::size_t line);

  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::size_t width(std::size_t row) const {
    return row_ends_[row + 1] - row_ends_[row];
  }
  /// Trimmed, and empty past the end of the row.
  [[nodiscard]] std::string_view at(std::size_t row, std::size_t column) const;
  [[nodiscard]] bool typed(std::size_t row, std::size_t column) const {
    return column < width(row) && typed_[row_ends_[row] + column];
  }
  /// The row's cells, with a space between them.
  [[nodiscard]] std::string joined(std::size_t row) const;
  [[nodiscard]] std::size_t line(std::size_t row) const { return lines_[row]; }

  [[nodiscard]] InputError error(std::string_view problem) const;
  [[nodiscard]] InputError error(std::size_t row, std::string_view problem) const;

 private:
  std::string text_;
  std::vector<std::uint32_t> cell_ends_{0};
  std::vector<std::uint32_t> row_ends_{0};
  std::vector<std::uint32_t> lines_;
  std::vector<bool> typed_;
};

/// The sheets of a file of any kind: delimited text, a workbook, or records in XML or JSON.
/// `encoding` may be empty. Throws `InputError`.
std::vector<Cells> read_sheets(std::string bytes, const std::string& file,
                               const std::string& encoding);

Cells read_delimited(std::string_view text, const std::string& file);
std::vector<Cells> read_workbook(std::string_view bytes, const std::string& file);
std::vector<Cells> read_xml(std::string_view text, const std::string& file);
std::vector<Cells> read_json(std::string_view text, const std::string& file);

}  // namespace derfolio::series
