#pragma once

#include <string>

#include "schedule/network.hpp"

/// The scheduler of record: it solves every window, and does all branching.
namespace derfolio::cbc {

struct Branched {
  Schedule schedule;
  double bound_eur = 0;
  bool hit_node_limit = false;
};

/// Throws `RunError` if Clp finds no optimum.
Relaxation relax(const Network& network, const Monitor& monitor = Monitor::none());

/// Branch and cut from a feasible schedule.
Branched branch(const Window& window, const Schedule& start, const SolverSettings& settings,
                const Monitor& monitor);

/// All of `solve`, for a window that `needs_cbc`. It leaves no shadow prices.
WindowSolution solve_model(const Window& window, const SolverSettings& settings,
                           const Monitor& monitor);

/// For a window that has no schedule: throws `Unmet` if it finds the cause.
void throw_if_unmet(const Window& window, const Monitor& monitor);

std::string to_mps(const Window& window, Effort effort);

}  // namespace derfolio::cbc
