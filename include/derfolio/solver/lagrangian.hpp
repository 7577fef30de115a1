#pragma once

#include <vector>

#include "derfolio/solver/solver.hpp"

namespace derfolio {

/// What a `Valuation` is for the kernel, for any window that CBC can solve: it bounds the objective
/// of other sizes by the duals of one relaxation.
class Lagrangian {
 public:
  /// Solves the relaxation. Throws as `solve` does.
  Lagrangian(const Problem& problem, const Monitor& monitor);

  [[nodiscard]] const WindowSolution& relaxation() const { return relaxation_; }
  /// For the same devices at other sizes, which must enter linearly.
  [[nodiscard]] double bound_eur(const Problem& other) const;

 private:
  WindowSolution relaxation_;
  std::vector<double> duals_;
};

}  // namespace derfolio
