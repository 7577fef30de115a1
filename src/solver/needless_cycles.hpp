#pragma once

#include <optional>

#include "derfolio/model/problem.hpp"
#include "derfolio/solver/solver.hpp"

namespace derfolio {

/// If a store of the solution cycles where that neither earns nor costs anything: the same window
/// with a trace of wear, which settles such ties in favour of rest.
std::optional<Problem> with_wear_against_needless_cycles(const Problem& problem,
                                                         const WindowSolution& solution);

}  // namespace derfolio
