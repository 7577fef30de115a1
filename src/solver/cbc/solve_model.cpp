#include <algorithm>
#include <cmath>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/statistics.hpp"
#include "solver/cbc/cbc.hpp"
#include "solver/cbc/model.hpp"

namespace derfolio::cbc {
namespace {

bool is_commitment(const Problem& problem) {
  const auto commits = [](const Generator& plant) { return plant.commitment.has_value(); };
  return problem.reserve.auctions.empty() && std::ranges::any_of(problem.fleet.generators, commits);
}

std::optional<milp::Solution> branch_on(const Model& model, const milp::Program& program,
                                        std::optional<milp::Solution> start,
                                        const SolverSettings& settings, const Monitor& monitor) {
  if (start) {
    const bool loose = start->bound - start->objective > settings.gap * std::abs(start->objective);
    if (!loose || settings.effort != Effort::exact) return start;
  }
  // Cuts and strong branching speed up commitment tenfold. Offers they slow down.
  const bool cuts = is_commitment(model.problem());
  milp::Branching branching{.gap = std::min(settings.gap, 1.0),
                            .node_limit = settings.node_limit,
                            .cuts = cuts,
                            .turns = model.turns(),
                            .plain = !cuts};
  if (start) branching.start = start->values;
  auto branched = milp::solve(program, branching, monitor);
  if (!branched) return start;
  if (start)
    branched->bound = std::max(branched->objective, std::min(branched->bound, start->bound));
  // CBC's tolerance on integers would let a trace of power through a closed switch.
  if (auto clean = milp::complete(program, branched->values)) {
    branched->values = std::move(clean->values);
  }
  return branched;
}

Problem mean_scenario(Problem problem) {
  const auto average = [](auto&... tables) {
    const auto one = [](Matrix& table) {
      Matrix means(table.rows(), 1);
      for (std::size_t t = 0; t < table.rows(); ++t) means(t, 0) = mean(table.row(t));
      table = std::move(means);
    };
    (one(tables), ...);
  };
  Devices& fleet = problem.fleet;
  average(problem.prices.day_ahead, problem.prices.surplus, problem.prices.shortfall,
          fleet.output_mw);
  for (Curtailment& sites : fleet.curtailments) average(sites.limit_mw);
  for (Generator& plant : fleet.generators) {
    if (plant.solar) average(plant.solar->heat_mw);
  }
  for (Meter& meter : fleet.meters) average(meter.load_mw, meter.pv_mw);
  for (ReserveTerms::Auction& auction : problem.reserve.auctions) average(auction.activation);
  if (auto& start = problem.start) average(start->level_mwh);
  for (Store& store : fleet.stores) store.stored_energy.reset();
  fleet.margins_eur = {mean(fleet.margins_eur)};
  fleet.reimbursements_eur = {mean(fleet.reimbursements_eur)};
  return problem;
}

/// The relaxation or a dive, scenario by scenario. Empty if that cannot be done.
std::optional<milp::Decomposed> solve_apart(const Model& model, const SolverSettings& settings,
                                            const Monitor& monitor) {
  if (model.problem().scenarios() == 1 || !model.problem().reserve.auctions.empty()) return {};
  // A tighter bound takes as long as the schedule, and that is not worth it for a small gap.
  constexpr double fair_gap = 0.01;
  if (settings.effort != Effort::relaxed)
    return milp::decompose(model.program(), model.stages(), model.turns(),
                           std::max(settings.gap, fair_gap), monitor);
  const auto relaxation = milp::solve_relaxation(model.program(), model.stages(), monitor);
  if (!relaxation) return {};
  return {{*relaxation, relaxation->bound}};
}

WindowSolution solve_built(Model& model, const SolverSettings& settings, const Monitor& monitor) {
  const bool relaxed = settings.effort == Effort::relaxed;
  const auto program =
      is_commitment(model.problem()) ? milp::without_idle_rows(model.program()) : model.program();
  const auto apart = solve_apart(model, settings, monitor);
  auto solution = apart     ? apart->solution
                  : relaxed ? milp::solve_relaxation(program, monitor)
                            : milp::dive(program, model.turns(), monitor);
  const double relaxed_bound = apart      ? apart->relaxed_bound
                               : solution ? solution->bound
                                          : -milp::infinity;
  if (!relaxed) solution = branch_on(model, program, std::move(solution), settings, monitor);
  if (!solution) {
    if (!settings.explains_unmet) throw Unmet(0, "no schedule keeps all limits");
    throw_if_unmet(model.problem(), monitor);
    throw RunError("CBC found no schedule. Raise solver.node_limit");
  }

  WindowSolution result{
      .schedule = model.schedule(solution->values),
      .relaxed_bound_eur = std::max(relaxed_bound, solution->bound),
      .bound_eur = solution->bound,
      .hit_node_limit = settings.effort == Effort::exact && solution->hit_node_limit};
  result.schedule.relaxed = relaxed;
  return result;
}

}  // namespace

WindowSolution solve_model(const Problem& problem, const SolverSettings& settings,
                           const Monitor& monitor) {
  const bool chooses_offers = !problem.reserve.auctions.empty() && !problem.sold;
  if (!chooses_offers || problem.scenarios() == 1 || settings.effort != Effort::rounded) {
    Model model(problem);
    return solve_built(model, settings, monitor);
  }
  // A dive through all scenarios takes several times as long, so the mean one says when to offer.
  const Schedule sketch = solve_model(mean_scenario(problem), settings, monitor).schedule;
  Model model(problem, &sketch);
  WindowSolution solution = solve_built(model, settings, monitor);
  solution.bound_eur = solution.relaxed_bound_eur = milp::infinity;
  return solution;
}

}  // namespace derfolio::cbc
