// Where a window has no schedule, the least that would have to be left unserved says why.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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

/// Those whose ramps and minimum times may keep them running.
std::string committed_plants(const Problem& problem) {
  std::vector<std::string> names;
  for (const Generator& plant : problem.fleet.generators) {
    if (plant.commitment) names.push_back(in_quotes(plant.name));
  }
  return names.empty() ? "a plant" : join(names, " or ");
}

/// An elastic window lets heat stores end at any level. If it lacks nothing, one of them is at
/// fault.
void throw_if_heat_store_is_off(const Problem& problem, const Schedule& elastic) {
  const std::size_t last = problem.steps() - 1;
  for (std::size_t i = 0; i < problem.fleet.generators.size(); ++i) {
    const Generator& plant = problem.fleet.generators[i];
    for (std::size_t s = 0; plant.heat && s < problem.scenarios(); ++s) {
      if (std::abs(elastic.plants[i].heat_level_mwh(last, s) - plant.heat->store.start_mwh) < 1e-6)
        continue;
      throw Unmet(
          last, fmt::format("the heat demand of {} cannot be met so that its heat store ends the "
                            "window as full as it began. Raise boiler_mw, or the size of the plant",
                            in_quotes(plant.name)));
    }
  }
}

}  // namespace

void throw_if_unmet(const Problem& problem, const Monitor& monitor) {
  Problem elastic = problem;
  elastic.elastic = true;
  // Then each store has a lack of its own. The price plays no part here.
  elastic.prices.unserved_eur_per_mwh = std::ranges::min(problem.prices.shortfall.values());
  Model model(elastic);
  milp::Program program = model.program();
  for (auto& variable : program.variables) variable.gain = 0;
  // A late lack is the cheapest, so a store lacks at the time when it runs out.
  for (const Model::Lack& lack : model.lacks())
    program.variables[lack.variable].gain = -1 + 1e-4 * static_cast<double>(lack.cell.t);
  auto least = milp::solve_relaxation(program, monitor);
  if (!least) {
    throw Unmet(0, committed_plants(problem) +
                       " cannot bring its output down to what the grid or its heat demand takes. "
                       "Lower its initial_mw, or loosen its ramps and minimum times");
  }
  // What the relaxation lacks, every schedule lacks, and branching may find none in time.
  if (first_lack(model, *least) == nullptr)
    least = milp::solve(program, {.gap = 0.01, .node_limit = 500, .cuts = false}, monitor);
  if (!least) return;
  const Model::Lack* const first = first_lack(model, *least);
  if (first == nullptr) return throw_if_heat_store_is_off(problem, model.schedule(least->values));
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
