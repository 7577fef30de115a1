// CBC's own writer goes straight to a file, renames it, and exits the process if it cannot.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "derfolio/milp/program.hpp"

namespace derfolio::milp {
namespace {

char row_kind(const Program::Row& row) {
  if (row.low == row.high) return 'E';
  return std::isfinite(row.low) ? 'G' : 'L';
}

void write_columns(const Program& program, std::span<const std::string> names, std::string& text) {
  const auto out = std::back_inserter(text);
  auto entries = program.entries;
  std::ranges::stable_sort(entries, {}, [](const auto& e) { return std::pair(e.variable, e.row); });
  auto entry = entries.begin();
  for (std::size_t j = 0; j < program.variables.size(); ++j) {
    const auto& variable = program.variables[j];
    if (variable.integer) text += " MARKER 'MARKER' 'INTORG'\n";
    fmt::format_to(out, " {} loss {}\n", names[j], 0.0 - variable.gain);
    while (entry != entries.end() && entry->variable == j) {
      const std::size_t row = entry->row;
      double value = 0;
      for (; entry != entries.end() && entry->variable == j && entry->row == row; ++entry)
        value += entry->value;
      fmt::format_to(out, " {} r{} {}\n", names[j], row, value);
    }
    if (variable.integer) text += " MARKER 'MARKER' 'INTEND'\n";
  }
}

}  // namespace

std::string to_mps(const Program& program, std::span<const std::string> variable_names) {
  std::string rows;
  std::string sides;
  std::string ranges;
  for (std::size_t i = 0; i < program.rows.size(); ++i) {
    const auto& row = program.rows[i];
    const char kind = row_kind(row);
    rows += fmt::format(" {} r{}\n", kind, i);
    sides += fmt::format(" rhs r{} {}\n", i, kind == 'L' ? row.high : row.low);
    if (kind == 'G' && std::isfinite(row.high)) {
      ranges += fmt::format(" range r{} {}\n", i, row.high - row.low);
    }
  }
  std::string text = "NAME derfolio FREE\nROWS\n N loss\n" + rows + "COLUMNS\n";
  write_columns(program, variable_names, text);
  text += "RHS\n" + sides + (ranges.empty() ? "" : "RANGES\n" + ranges) + "BOUNDS\n";
  for (std::size_t j = 0; j < program.variables.size(); ++j) {
    const auto& [low, high, gain, integer] = program.variables[j];
    const std::string& name = variable_names[j];
    text += std::isfinite(low) ? fmt::format(" LO bound {} {}\n", name, low)
                               : fmt::format(" MI bound {}\n", name);
    if (std::isfinite(high)) text += fmt::format(" UP bound {} {}\n", name, high);
  }
  return text + "ENDATA\n";
}

}  // namespace derfolio::milp
