// Every node of branch and cut pays for every row. CBC's own preprocessing belongs to its
// command-line layer, which is not safe in threads.
#include <algorithm>
#include <cmath>
#include <map>

#include "derfolio/milp/program.hpp"

namespace derfolio::milp {
namespace {

using Terms = std::map<std::size_t, double>;

constexpr double negligible = 1e-9;

/// Turns what a row asks of its one free variable into bounds, unless they would cross.
bool tighten(Program::Variable& variable, double factor, Program::Row room) {
  auto [low, high] = std::minmax({room.low / factor, room.high / factor});
  if (variable.integer) {
    low = std::ceil(low - 1e-6);
    high = std::floor(high + 1e-6);
  }
  if (low > high || low > variable.high + negligible || high < variable.low - negligible)
    return false;
  variable.low = std::clamp(low, variable.low, variable.high);
  variable.high = std::clamp(high, variable.low, variable.high);
  return true;
}

bool absorb(Program::Row room, const Terms& terms, std::vector<Program::Variable>& variables) {
  std::vector<std::size_t> free;
  double least = 0;
  double most = 0;
  for (const auto& [j, factor] : terms) {
    if (factor == 0) continue;
    const auto [low, high] = std::minmax({factor * variables[j].low, factor * variables[j].high});
    if (variables[j].low == variables[j].high) {
      room = {room.low - low, room.high - low};
      continue;
    }
    free.push_back(j);
    least += low;
    most += high;
  }
  if (least >= room.low - negligible && most <= room.high + negligible) return true;
  return free.size() == 1 && tighten(variables[free[0]], terms.at(free[0]), room);
}

}  // namespace

Program without_idle_rows(Program program) {
  std::vector<Terms> terms(program.rows.size());
  for (const auto& [row, variable, value] : program.entries) terms[row][variable] += value;
  std::vector<bool> gone(program.rows.size());
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t i = 0; i < gone.size(); ++i) {
      if (!gone[i] && absorb(program.rows[i], terms[i], program.variables)) {
        gone[i] = true;
        changed = true;
      }
    }
  }
  Program lean{.variables = std::move(program.variables)};
  for (std::size_t i = 0; i < gone.size(); ++i) {
    if (gone[i]) continue;
    const std::size_t row = lean.add_row(program.rows[i]);
    for (const auto& [j, factor] : terms[i]) lean.set(row, j, factor);
  }
  return lean;
}

}  // namespace derfolio::milp
