#pragma once

#include <span>

#include "derfolio/core/time_grid.hpp"
#include "derfolio/solver/solver.hpp"

namespace derfolio {

/// Lets the batteries end a window at any level, and counts what they hold then at this worth.
void open_ends(Devices& fleet, double stored_eur_per_mwh);

/// Schedules consecutive stretches of a window one by one, each blind to the later ones and from
/// the levels that the last one left. It proves no bound.
WindowSolution solve_rolling(const Problem& problem, std::span<const StepRange> stretches,
                             const SolverSettings& settings, const Monitor& monitor);

}  // namespace derfolio
