#pragma once

#include <functional>
#include <vector>

#include "derfolio/plan/planner.hpp"
#include "derfolio/simulate/environment.hpp"

namespace derfolio {

/// Runs the strategy of an environment's method through the simulator, and returns each window's
/// result. `progress` is called after each window.
std::vector<WindowResult> run_simulation(const Environment& environment, const Portfolio& portfolio,
                                         StepRange windows, const Request& request,
                                         const Monitor& monitor,
                                         const std::function<void()>& progress = {});

}  // namespace derfolio
