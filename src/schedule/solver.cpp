#include "derfolio/schedule/solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "schedule/cbc/cbc.hpp"
#include "schedule/generator_levels.hpp"
#include "schedule/kernel/kernel.hpp"
#include "schedule/network.hpp"
#include "schedule/rounding.hpp"

namespace derfolio {
namespace {

/// Returns the objective of the schedule that it leaves in `solution`.
double continue_by_branching(const Window& window, const SolverSettings& settings,
                             const Monitor& monitor, double rounded, WindowSolution& solution) {
  auto branched = cbc::branch(window, solution.schedule, settings, monitor);
  net_store_flows(window, branched.schedule);
  const double value = objective(window, branched.schedule);
  if (value > rounded) solution.schedule = std::move(branched.schedule);
  solution.bound_eur = std::min(solution.bound_eur, branched.bound_eur);
  solution.hit_node_limit = branched.hit_node_limit;
  return std::max(value, rounded);
}

}  // namespace

WindowSolution solve(const Window& window, const SolverSettings& settings, const Monitor& monitor) {
  if (window.needs_cbc()) return cbc::solve_model(window, settings, monitor);
  WindowSolution solution;
  const auto relax = [&](const Network& network) {
    monitor.throw_if_stopped();
    if (settings.engine == Engine::automatic) {
      if (auto relaxation = kernel::relax(network)) return *std::move(relaxation);
      solution.fell_back = true;
    }
    return cbc::relax(network, monitor);
  };

  const Network network(window);
  Relaxation relaxation = relax(network);
  solution.relaxed_bound_eur = solution.bound_eur = relaxation.bound_eur;
  double value = 0;
  if (settings.effort == Effort::relaxed) {
    solution.schedule = std::move(relaxation.schedule);
    value = objective(window, solution.schedule);
  } else {
    auto rounded = round_schedule(network, relaxation, [&](Commitments commitments) {
      return relax(Network(window, std::move(commitments)));
    });
    if (!rounded) {
      const Schedule dived = cbc::solve_model(window, {}, monitor).schedule;
      rounded = {dived, objective(window, dived)};
      solution.fell_back = true;
    }
    solution.schedule = std::move(rounded->schedule);
    value = rounded->objective_eur;
    const auto loose = [&] { return solution.bound_eur - value > settings.gap * std::abs(value); };
    if (loose()) solution.bound_eur -= unavoidable_loss_eur(network, relaxation);
    if (loose() && settings.effort == Effort::exact) {
      value = continue_by_branching(window, settings, monitor, value, solution);
    }
  }
  solution.shadow_prices = std::move(relaxation.shadow_prices);
  // Within the solvers' tolerances a schedule can end a hair above its bound.
  solution.bound_eur = std::max(solution.bound_eur, value);
  return solution;
}

std::string to_mps(const Window& window, Effort effort) { return cbc::to_mps(window, effort); }

}  // namespace derfolio
