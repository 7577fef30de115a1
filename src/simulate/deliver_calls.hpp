#pragma once

#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// Notes what the providers cannot deliver of one step's calls of capacity, beside their set
/// points. There is one scenario, and `state` is that before the step.
void deliver_calls(const Problem& truth, Schedule& schedule, std::size_t t, const State& state);

}  // namespace derfolio
