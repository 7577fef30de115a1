#pragma once

#include <functional>
#include <optional>

#include "solver/window_lp.hpp"

namespace derfolio {

/// Solves the window's relaxation under the given commitments, if they leave a schedule.
using Resolve = std::function<std::optional<Relaxation>(FixedIntegers)>;

/// Lets each store either charge or discharge in a step. Its levels stay as they are, so the
/// result is always feasible; the energy that is no longer lost becomes imbalance.
void net_store_flows(const Problem& problem, Schedule& schedule);

/// A schedule that meets every constraint, with its objective.
struct Rounded {
  Schedule schedule;
  double objective_eur = 0;
};

/// A schedule that meets every constraint, near to a relaxed one. Only under a grid limit or with
/// capacity can it fail to find one.
std::optional<Rounded> round_schedule(const WindowLp& lp, const Relaxation& relaxation,
                                      std::optional<std::size_t> steps_to_run,
                                      const Resolve& resolve);

}  // namespace derfolio
