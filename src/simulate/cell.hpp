#pragma once

#include <cstddef>

#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// A solver keeps a limit only up to this. A set point that passes it by less is left as it is.
inline constexpr double solver_trace = 1e-6;

/// A step of a window, in one scenario.
struct Cell {
  std::size_t t;
  std::size_t s;

  [[nodiscard]] double& of(Matrix& table) const { return table(t, s); }
  [[nodiscard]] double of(const Matrix& table) const { return table(t, s); }
};

/// Books demand that goes unmet.
inline void leave_unserved(Schedule& schedule, Cell cell, Mw power) {
  Matrix& table = schedule.unserved_mw;
  if (table.empty()) table = Matrix(schedule.surplus_mw.rows(), schedule.surplus_mw.cols());
  cell.of(table) += power.value();
}

}  // namespace derfolio
