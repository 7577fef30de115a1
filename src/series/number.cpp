#include "series/number.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "derfolio/core/text.hpp"
#include "series/scanner.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

/// The digits before the decimal mark. Groups must be whole, or `12,5` would pass for 125.
std::optional<std::string> scan_grouped(Scanner& scanner, char thousands_mark) {
  std::string whole(scanner.digits());
  const char mark = scanner.peek();
  if (mark != thousands_mark && mark != ' ' && mark != '\'') return whole;
  if (whole.empty() || whole.size() > 3 || whole.front() == '0') return {};
  while (scanner.skip({&mark, 1})) {
    const auto group = scanner.digits();
    if (group.size() != 3) return {};
    whole += group;
  }
  return whole;
}

}  // namespace

bool marks_missing(std::string_view cell) {
  static const auto markers = split(
      "- -- --- ? . .. ... * '' n/e n.e. n/a na n.a. n.a <na> nan null none nil missing k.a. k.a "
      "nd n.d. n/d nc n.c. n/c nv n.v. n/v nvt n.v.t. n.b. s/d b.d. brak unknown unavailable",
      ' ');
  if (cell.empty() || cell.front() == '#') return true;
  if (is_digit(cell.back()) || cell.size() > 11) return false;
  return std::ranges::count(markers, plain(cell)) > 0;
}

std::optional<double> parse_styled(std::string_view cell, char decimal_mark) {
  if (cell.empty() || cell.size() > 60) return {};
  if (decimal_mark == '.') {
    if (const auto simple = parse_number(cell)) return simple;
  }
  const std::string text = plain(cell);
  Scanner scanner(text);
  const bool bracketed = scanner.skip("(");
  bool negative = bracketed || scanner.skip("-");
  if (!negative) scanner.skip("+");
  auto number = scan_grouped(scanner, decimal_mark == '.' ? ',' : '.');
  if (!number) return {};
  if (scanner.skip({&decimal_mark, 1})) (*number += '.') += scanner.digits();
  if (scanner.skip("e")) {
    *number += scanner.skip("-") ? "e-" : "e";
    scanner.skip("+");
    *number += scanner.digits();
  }
  if (bracketed && !scanner.skip(")")) return {};
  if (!negative) negative = scanner.skip("-");
  const auto value = scanner.done() ? parse_number(*number) : std::nullopt;
  return value && negative ? std::optional(-*value) : value;
}

bool is_number(std::string_view cell) { return parse_styled(cell, '.') || parse_styled(cell, ','); }

void StyleEvidence::observe(std::string_view cell, std::size_t row) {
  const std::size_t mark = cell.find_first_of(".,");
  if (mark == std::string_view::npos) {
    const double size = std::abs(parse_number(cell).value_or(0));
    if (size > 0) ++(size < 1000 ? small_integers : large_integers);
    return;
  }
  const bool as_point = parse_styled(cell, '.').has_value();
  const bool as_comma = parse_styled(cell, ',').has_value();
  if (!as_point && !as_comma) return;
  if (as_point && as_comma) {
    ++open_cells;
    open_mark = cell[mark];
  }
  auto& first = as_point == as_comma ? open_row : as_point ? point_row : comma_row;
  if (!first) first = row;
}

void StyleEvidence::add(const StyleEvidence& other) {
  if (!point_row) point_row = other.point_row;
  if (!comma_row) comma_row = other.comma_row;
  if (other.open_cells > 0) open_mark = other.open_mark;
  open_cells += other.open_cells;
  small_integers += other.small_integers;
  large_integers += other.large_integers;
}

std::optional<char> StyleEvidence::decimal_mark() const {
  if (point_row && comma_row) return {};
  if (point_row || comma_row) return point_row ? '.' : ',';
  // Many whole numbers that have a mark exactly when they reach 1000 are grouped, not fractions.
  if (open_cells >= 100 && small_integers >= 20 && large_integers == 0)
    return open_mark == ',' ? '.' : ',';
  return {};
}

}  // namespace derfolio::series
