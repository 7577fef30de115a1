#pragma once

#include <optional>
#include <string>

#include "solver/window_lp.hpp"

/// The scheduler of record: it solves every window, and does all branching.
namespace derfolio::cbc {

/// What branch and cut found, and what it proved.
struct Branched {
  Schedule schedule;
  double bound_eur = 0;
  bool hit_node_limit = false;
};

/// Nothing if Clp finds no optimum.
std::optional<Relaxation> try_to_relax(const WindowLp& lp, const Monitor& monitor);

/// Throws `Unmet` or `RunError` if Clp finds no optimum.
Relaxation relax(const WindowLp& lp, const Monitor& monitor = Monitor::none());

/// Branch and cut from a feasible schedule.
Branched branch(const Problem& problem, const Schedule& start, const SolverSettings& settings,
                const Monitor& monitor);

/// All of `solve`, for a window that `needs_cbc`. It leaves no shadow prices.
WindowSolution solve_model(const Problem& problem, const SolverSettings& settings,
                           const Monitor& monitor);

/// For a window that has no schedule: throws `Unmet` if it finds the cause.
void throw_if_unmet(const Problem& problem, const Monitor& monitor);

std::string to_mps(const Problem& problem, Effort effort);

}  // namespace derfolio::cbc
