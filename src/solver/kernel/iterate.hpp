#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/core/matrix.hpp"

namespace derfolio::kernel {

/// The primal and dual step lengths along a Newton direction.
struct StepLengths {
  double primal = 0;
  double dual = 0;
};

/// The tuning of one try at a window: its starting point, regularisation and step length.
struct Attempt {
  double first_gap;  ///< The complementarity at the start, as a share of the money at stake.
  double regularisation;
  double step_share;  ///< Of the longest step that stays inside the bounds.
};

/// A point on the way to the optimum, as single precision hands it to double. Each variable has its
/// value and the lesser dual of its bounds.
struct Iterate {
  Matrix duals;                     ///< By row and scenario.
  Matrix second_stage;              ///< By scenario, with two rows for each variable.
  std::vector<double> first_stage;  ///< Two entries for each variable.
  StepLengths last_step;
  std::size_t iterations = 0;
};

}  // namespace derfolio::kernel
