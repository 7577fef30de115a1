#pragma once

#include <string>
#include <vector>

#include "derfolio/model/schedule.hpp"

namespace derfolio::test {

/// What a schedule does when it is followed step by step.
struct Replay {
  std::vector<std::string> violations;
  std::vector<double> profits;  ///< By scenario.
  double objective = 0;
};

/// Checks a schedule against every constraint of the model and recomputes its profit.
/// It reads the plain data of the window and the schedule, and calls nothing in the library.
Replay replay(const Problem& window, const Schedule& schedule);

}  // namespace derfolio::test
