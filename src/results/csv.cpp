#include "derfolio/results/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "results/dispatch.hpp"

namespace derfolio {

CsvWriter::CsvWriter(CsvStyle style)
    : european_(style == CsvStyle::european),
      guarded_(style != CsvStyle::verbatim),
      text_(european_ ? "\uFEFF" : "") {}

CsvWriter& CsvWriter::text(std::string_view cell) {
  start_cell();
  // A spreadsheet would run a cell that starts like a formula. The apostrophe keeps it text.
  const bool formula = guarded_ && cell.find_first_of("=+-@\t\r") == 0;
  const bool quoted = cell.find_first_of(",;\"\r\n") != std::string_view::npos;
  if (quoted) text_ += '"';
  if (formula) text_ += '\'';
  for (const char letter : cell) text_.append(letter == '"' ? 2 : 1, letter);
  if (quoted) text_ += '"';
  return *this;
}

CsvWriter& CsvWriter::texts(std::span<const std::string> cells) {
  for (const std::string& cell : cells) text(cell);
  return *this;
}

CsvWriter& CsvWriter::number(double cell) {
  start_cell();
  const auto start = std::ssize(text_);
  if (!std::isnan(cell)) fmt::format_to(std::back_inserter(text_), "{}", cell + 0.0);
  if (european_) std::replace(text_.begin() + start, text_.end(), '.', ',');
  return *this;
}

CsvWriter& CsvWriter::flow(double cell) { return number(std::round(cell * 1e9) / 1e9); }

CsvWriter& CsvWriter::numbers(std::span<const double> cells) {
  for (const double cell : cells) number(cell);
  return *this;
}

void CsvWriter::end_row() {
  text_ += european_ ? "\r\n" : "\n";
  row_is_open_ = false;
}

void CsvWriter::start_cell() {
  if (row_is_open_) text_ += european_ ? ';' : ',';
  row_is_open_ = true;
}

std::string series_csv(const TimeGrid& grid, std::span<const std::string> names,
                       const Matrix& values) {
  CsvWriter csv;
  csv.text("time").texts(names).end_row();
  for (std::size_t t = 0; t < values.rows(); ++t) {
    csv.text(format_utc(grid.time(t))).numbers(values.row(t)).end_row();
  }
  return csv.str();
}

std::string schedule_csv(const Plan& plan, const TimeGrid& grid, Date day) {
  const std::size_t first = grid.windows()[grid.window_of(day).value()].first;
  const auto tracks = tracks_of(plan);
  CsvWriter csv;
  csv.text("time").text("scenario").text("bid_mw");
  for (const Track& track : tracks) csv.text(track.name);
  csv.end_row();
  for (std::size_t s = 0; s < plan.window.scenarios(); ++s) {
    for (std::size_t t = 0; t < plan.window.steps(); ++t) {
      if (grid.date(first + t) != day) continue;
      csv.text(format_utc(grid.time(first + t)));
      csv.number(static_cast<double>(s + 1)).flow(plan.schedule.bid_mw[t]);
      for (const Track& track : tracks) csv.flow(track.values(t, s));
      csv.end_row();
    }
  }
  return csv.str();
}

}  // namespace derfolio
