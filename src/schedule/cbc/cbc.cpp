#include "schedule/cbc/cbc.hpp"

#include "derfolio/core/errors.hpp"
#include "schedule/cbc/model.hpp"

namespace derfolio::cbc {

Relaxation relax(const Network& network, const Monitor& monitor) {
  const Formulation formulation(network);
  const auto solution = milp::solve_relaxation(formulation.program(), monitor);
  if (!solution) {
    if (network.window().limit) throw_if_unmet(network.window(), monitor);
    throw RunError(
        "CBC found no schedule. Look for sizes or prices that are many orders of magnitude apart");
  }
  return formulation.relaxation(*solution);
}

Branched branch(const Window& window, const Schedule& start, const SolverSettings& settings,
                const Monitor& monitor) {
  const Network network(window, {}, Network::Generators::levels);
  Formulation formulation(network);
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

std::string to_mps(const Window& window, Effort effort) {
  const bool relaxed = effort == Effort::relaxed;
  if (window.needs_cbc()) {
    const Model model(window);
    milp::Program program = model.program();
    for (auto& variable : program.variables) variable.integer = variable.integer && !relaxed;
    return milp::to_mps(program, model.variable_names());
  }
  const Network network(window, {},
                        relaxed ? Network::Generators::envelope : Network::Generators::levels);
  Formulation formulation(network);
  if (!relaxed) formulation.add_integers();
  return milp::to_mps(formulation.program(), formulation.variable_names());
}

}  // namespace derfolio::cbc
