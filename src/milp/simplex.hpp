#pragma once

#include <OsiClpSolverInterface.hpp>
#include <optional>

#include "derfolio/milp/program.hpp"

/// Clp, as both branching and diving use it.
namespace derfolio::milp {

/// The usual tolerance of 1e-7 MW is felt by a tiny asset.
inline constexpr double fine_tolerance = 1e-9;

void load(const Program& program, OsiClpSolverInterface& solver);

/// Solves from scratch. Empty if there is no optimum.
std::optional<Solution> solve_loaded(OsiClpSolverInterface& solver, const Monitor& monitor);
/// By the primal method, from the values and the basis that Clp's own model has been given.
std::optional<Solution> solve_from_values(OsiClpSolverInterface& solver, const Monitor& monitor);
/// Empty unless the last solve reached an optimum.
std::optional<Solution> solution_of(const OsiClpSolverInterface& solver);

}  // namespace derfolio::milp
