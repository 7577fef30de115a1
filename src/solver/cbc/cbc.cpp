#include "solver/cbc/cbc.hpp"

#include "derfolio/core/errors.hpp"
#include "solver/cbc/model.hpp"

namespace derfolio::cbc {

std::optional<Relaxation> try_to_relax(const WindowLp& lp, const Monitor& monitor) {
  const Formulation formulation(lp);
  const auto solution = milp::solve_relaxation(formulation.program(), monitor);
  if (!solution) return {};
  return formulation.relaxation(*solution);
}

Relaxation relax(const WindowLp& lp, const Monitor& monitor) {
  if (auto relaxation = try_to_relax(lp, monitor)) return *std::move(relaxation);
  throw_if_unmet(lp.problem(), monitor);
  throw RunError(
      "CBC found no schedule. Look for sizes or prices that are many orders of magnitude apart");
}

Branched branch(const Problem& problem, const Schedule& start, const SolverSettings& settings,
                const Monitor& monitor) {
  const WindowLp lp(problem, {}, WindowLp::Generators::levels);
  Formulation formulation(lp);
  formulation.add_integers();
  const auto integers = formulation.integers_of(start);
  const auto solution = milp::solve(
      formulation.program(),
      {.gap = settings.gap, .node_limit = settings.node_limit, .start = integers}, monitor);
  if (!solution) return {.schedule = start, .bound_eur = milp::infinity, .hit_node_limit = true};
  return {.schedule = formulation.schedule(solution->values),
          .bound_eur = solution->bound,
          .hit_node_limit = solution->hit_node_limit};
}

std::string to_mps(const Problem& problem, Effort effort) {
  const bool relaxed = effort == Effort::relaxed;
  if (problem.needs_cbc()) {
    const Model model(problem);
    milp::Program program = model.program();
    for (auto& variable : program.variables) variable.integer = variable.integer && !relaxed;
    return milp::to_mps(program, model.variable_names());
  }
  const WindowLp lp(problem, {},
                    relaxed ? WindowLp::Generators::envelope : WindowLp::Generators::levels);
  Formulation formulation(lp);
  if (!relaxed) formulation.add_integers();
  return milp::to_mps(formulation.program(), formulation.variable_names());
}

}  // namespace derfolio::cbc
