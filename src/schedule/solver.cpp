#include "derfolio/schedule/solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "schedule/cbc/cbc.hpp"
#include "schedule/kernel/kernel.hpp"
#include "schedule/network.hpp"
#include "schedule/rounding.hpp"

namespace derfolio {
namespace {

void continue_by_branching(const Window& window, const SolverSettings& settings,
                           const Monitor& monitor, WindowSolution& solution) {
  const double rounded = objective(window, solution.schedule);
  if (solution.bound_eur - rounded <= settings.gap * std::abs(rounded)) return;
  auto branched = cbc::branch(window, solution.schedule, settings, monitor);
  net_store_flows(window, branched.schedule);
  if (objective(window, branched.schedule) > rounded) {
    solution.schedule = std::move(branched.schedule);
  }
  solution.bound_eur = std::min(solution.bound_eur, branched.bound_eur);
  solution.hit_node_limit = branched.hit_node_limit;
}

}  // namespace

WindowSolution solve(const Window& window, const SolverSettings& settings, const Monitor& monitor) {
  WindowSolution solution;
  const auto relax = [&](Commitments commitments) {
    monitor.throw_if_stopped();
    const Network network(window, std::move(commitments));
    if (settings.engine == Engine::automatic) {
      if (auto relaxation = kernel::relax(network)) return *std::move(relaxation);
      solution.fell_back = true;
    }
    return cbc::relax(network, monitor);
  };

  Relaxation relaxation = relax({});
  solution.relaxed_bound_eur = solution.bound_eur = relaxation.bound_eur;
  if (settings.effort == Effort::relaxed) {
    solution.schedule = std::move(relaxation.schedule);
  } else {
    solution.schedule = round_schedule(window, relaxation, [&](Commitments commitments) {
      return relax(std::move(commitments)).schedule;
    });
  }
  solution.shadow_prices = std::move(relaxation.shadow_prices);
  if (settings.effort == Effort::exact) continue_by_branching(window, settings, monitor, solution);
  // Within the solvers' tolerances a schedule can end a hair above its bound.
  solution.bound_eur = std::max(solution.bound_eur, objective(window, solution.schedule));
  return solution;
}

std::string to_mps(const Window& window, Effort effort) { return cbc::to_mps(window, effort); }

}  // namespace derfolio
