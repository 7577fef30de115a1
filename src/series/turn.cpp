#include <algorithm>

#include "series/layout.hpp"
#include "series/reshape.hpp"

namespace derfolio::series {
namespace {

constexpr std::size_t fewest_periods = 23;

/// How many cells after the first read 1, 2, 3 and so on.
std::size_t periods_across(const Cells& cells, std::size_t row) {
  int count = 0;
  while (parse_period(cells.at(row, static_cast<std::size_t>(count) + 1)) == count + 1) ++count;
  return static_cast<std::size_t>(count);
}

/// A cell that is a date and no more. One with a label or a time says when the file was made.
std::string_view date_above(const Cells& cells, std::size_t end_row) {
  for (std::size_t row = 0; row < end_row; ++row) {
    for (std::size_t column = 0; column < cells.width(row); ++column) {
      const auto stamp = parse_stamp(cells.at(row, column));
      if (stamp && stamp->start.day && !stamp->start.clock && !stamp->end)
        return cells.at(row, column);
    }
  }
  return {};
}

}  // namespace

std::optional<Cells> turn_periods_down(const Cells& cells) {
  std::size_t head = 0;
  const std::size_t last_head = std::min<std::size_t>(cells.rows(), 20);
  while (head < last_head && periods_across(cells, head) < fewest_periods) ++head;
  if (head + 1 >= cells.rows() || head == last_head || cells.rows() >= sample_rows) return {};
  const std::string_view date = date_above(cells, head);
  if (date.empty() || parse_stamp(cells.at(head + 1, 0))) return {};

  Cells turned = cells.emptied();
  turned.facts.emplace_back("layout", "each series is a row, and the periods run across");
  for (std::size_t row = 0; row < head; ++row) {
    turned.add(cells.joined(row));
    turned.end_row(cells.line(row));
  }
  for (std::size_t column = 0; column <= periods_across(cells, head); ++column) {
    turned.add(column == 0 ? "Date" : date);
    turned.add(column == 0 ? "Period" : cells.at(head, column));
    for (std::size_t row = head + 1; row < cells.rows(); ++row)
      turned.add(cells.at(row, column), cells.typed(row, column));
    turned.end_row(cells.line(head));
  }
  return turned;
}

}  // namespace derfolio::series
