#include "derfolio/solver/solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "derfolio/market/ledger.hpp"
#include "solver/cbc/cbc.hpp"
#include "solver/generator_levels.hpp"
#include "solver/kernel/kernel.hpp"
#include "solver/needless_cycles.hpp"
#include "solver/rounding.hpp"
#include "solver/window_lp.hpp"

namespace derfolio {
namespace {

/// Returns the objective of the schedule that it leaves in `solution`.
double continue_by_branching(const Problem& problem, const SolverSettings& settings,
                             const Monitor& monitor, double rounded, WindowSolution& solution) {
  auto branched = cbc::branch(problem, solution.schedule, settings, monitor);
  net_store_flows(problem, branched.schedule);
  const double value = objective(problem, branched.schedule);
  if (value > rounded) solution.schedule = std::move(branched.schedule);
  solution.bound_eur = std::min(solution.bound_eur, branched.bound_eur);
  solution.hit_node_limit = branched.hit_node_limit;
  return std::max(value, rounded);
}

WindowSolution solve_once(const Problem& problem, const SolverSettings& settings,
                          const Monitor& monitor) {
  if (problem.needs_cbc()) return cbc::solve_model(problem, settings, monitor);
  WindowSolution solution;
  const auto on_kernel = [&](const WindowLp& lp) -> std::optional<Relaxation> {
    monitor.throw_if_stopped();
    if (settings.engine != Engine::automatic) return {};
    auto relaxation = kernel::relax(lp, monitor);
    solution.fell_back = solution.fell_back || !relaxation;
    return relaxation;
  };

  const WindowLp lp(problem);
  auto quick = on_kernel(lp);
  if (quick && quick->is_infeasible) {
    if (!settings.explains_unmet) throw Unmet(0, "no schedule keeps all limits");
    quick.reset();
    solution.fell_back = true;
  }
  Relaxation relaxation = quick ? *std::move(quick) : cbc::relax(lp, monitor);
  solution.relaxed_bound_eur = solution.bound_eur = relaxation.bound_eur;
  double value = 0;
  if (settings.effort == Effort::relaxed) {
    solution.schedule = std::move(relaxation.schedule);
    value = objective(problem, solution.schedule);
  } else {
    const auto resolve = [&](FixedIntegers fixed) {
      const WindowLp committed(problem, std::move(fixed));
      auto again = on_kernel(committed);
      if (again && again->is_infeasible) return std::optional<Relaxation>();
      return again ? std::move(again) : cbc::try_to_relax(committed, monitor);
    };
    auto rounded = round_schedule(lp, relaxation, settings.steps_to_run, resolve);
    if (!rounded) {
      const Schedule dived = cbc::solve_model(problem, {}, monitor).schedule;
      rounded = {dived, objective(problem, dived)};
      solution.fell_back = true;
    }
    solution.schedule = std::move(rounded->schedule);
    value = rounded->objective_eur;
    const auto loose = [&] { return solution.bound_eur - value > settings.gap * std::abs(value); };
    if (loose()) solution.bound_eur -= unavoidable_loss_eur(lp, relaxation);
    if (loose() && settings.effort == Effort::exact) {
      value = continue_by_branching(problem, settings, monitor, value, solution);
    }
  }
  solution.shadow_prices = std::move(relaxation.shadow_prices);
  // Within the solvers' tolerances a schedule can end a hair above its bound.
  solution.bound_eur = std::max(solution.bound_eur, value);
  return solution;
}

}  // namespace

WindowSolution solve(const Problem& problem, const SolverSettings& settings,
                     const Monitor& monitor) {
  WindowSolution solution = solve_once(problem, settings, monitor);
  if (settings.effort == Effort::relaxed) return solution;
  const auto worn = with_wear_against_needless_cycles(problem, solution);
  if (!worn) return solution;
  Schedule calmer = solve_once(*worn, settings, monitor).schedule;
  if (objective(*worn, calmer) < objective(*worn, solution.schedule)) return solution;
  solution.schedule = std::move(calmer);
  solution.bound_eur = std::max(solution.bound_eur, objective(problem, solution.schedule));
  return solution;
}

WindowSolution solve_on_cbc(const Problem& problem, const SolverSettings& settings,
                            const Monitor& monitor) {
  return cbc::solve_model(problem, settings, monitor);
}

std::string to_mps(const Problem& problem, Effort effort) { return cbc::to_mps(problem, effort); }

}  // namespace derfolio
