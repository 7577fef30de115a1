// Where a window has no schedule, the least that would have to be left unserved says why.
#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/text.hpp"
#include "solver/cbc/cbc.hpp"
#include "solver/cbc/model.hpp"

namespace derfolio::cbc {

namespace {

const Model::Lack* first_lack(const Model& model, const milp::Solution& solution) {
  constexpr double trace_mw = 1e-6;
  const Model::Lack* first = nullptr;
  for (const Model::Lack& lack : model.lacks()) {
    if (solution.values[lack.variable] < trace_mw) continue;
    if (first == nullptr || lack.cell.t < first->cell.t) first = &lack;
  }
  return first;
}

}  // namespace

void throw_if_unmet(const Problem& problem, const Monitor& monitor) {
  Problem elastic = problem;
  elastic.elastic = true;
  const Model model(elastic);
  milp::Program program = model.program();
  for (auto& variable : program.variables) variable.gain = 0;
  // A late lack is the cheapest, so a store lacks at the time when it runs out.
  for (const Model::Lack& lack : model.lacks())
    program.variables[lack.variable].gain = -1 + 1e-4 * static_cast<double>(lack.cell.t);
  auto least = milp::solve_relaxation(program, monitor);
  if (!least) {
    throw Unmet(0,
                "a plant cannot bring its output down to what the grid or its heat demand takes. "
                "Lower its initial_mw, or loosen its ramps and minimum times");
  }
  // What the relaxation lacks, every schedule lacks, and branching may find none in time.
  if (first_lack(model, *least) == nullptr)
    least = milp::solve(program, {.gap = 0.01, .node_limit = 500, .cuts = false}, monitor);
  const Model::Lack* const first = least ? first_lack(model, *least) : nullptr;
  if (first == nullptr) return;
  const bool heat = first->need == Need::heat;
  throw Unmet(
      first->cell.t,
      fmt::format("the {}demand of {} cannot be met{}: {:.3g} MW are missing. {}",
                  heat ? "heat " : "", in_quotes(first->name),
                  problem.scenarios() > 1 ? fmt::format(" in scenario {}", first->cell.s + 1) : "",
                  least->values[first->variable],
                  heat ? "Raise boiler_mw, or the least size of the plant or its store"
                       : "Raise the limits on its way from the grid, or the least size of "
                         "the plants beside it"));
}

}  // namespace derfolio::cbc
