#pragma once

#include <span>
#include <string>
#include <string_view>

#include "derfolio/core/matrix.hpp"
#include "derfolio/core/time_grid.hpp"
#include "derfolio/plan/planner.hpp"

namespace derfolio {

/// The CSV dialect to write, which depends on what will read the file.
enum class CsvStyle {
  plain,
  european,  ///< Semicolons, decimal commas and a byte-order mark, as Excel expects there.
  verbatim,  ///< Plain, for a program: no text is guarded against a spreadsheet.
};

/// Builds CSV cell by cell. Numbers keep all their digits.
class CsvWriter {
 public:
  explicit CsvWriter(CsvStyle style = CsvStyle::plain);

  CsvWriter& text(std::string_view cell);
  CsvWriter& texts(std::span<const std::string> cells);
  /// NaN leaves the cell empty.
  CsvWriter& number(double cell);
  CsvWriter& numbers(std::span<const double> cells);
  /// To nine decimals, which hides the traces that an interior point leaves in a schedule.
  CsvWriter& flow(double cell);
  void end_row();

  [[nodiscard]] const std::string& str() const { return text_; }

 private:
  void start_cell();

  bool european_;
  bool guarded_;
  std::string text_;
  bool row_is_open_ = false;
};

/// A time column in UTC, and one column per name.
std::string series_csv(const TimeGrid& grid, std::span<const std::string> names,
                       const Matrix& values);

/// One row per step and scenario of a day, from the plan of its window.
std::string schedule_csv(const Plan& plan, const TimeGrid& grid, Date day);

}  // namespace derfolio
