// Unit commitment, in each scenario apart. The minimum times are in the form of Rajan and Takriti,
// "Minimum Up/Down Polytopes of the Unit Commitment Problem with Start-Up Costs". That form makes
// starts and stops whole wherever the state is.
#include <algorithm>

#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {
namespace {

/// The sum over a step and those just before it.
Expression latest(const Expressions& events, Cell cell, std::size_t count, std::size_t cycle) {
  Expression total;
  for (std::size_t back = 0; back < std::min(count, std::max(cycle, cell.t + 1)); ++back)
    total += events[{back <= cell.t ? cell.t - back : cycle + cell.t - back, cell.s}];
  return total;
}

}  // namespace

Switching add_commitment(Model& model, std::size_t index) {
  const Problem& problem = model.problem();
  const Generator& plant = problem.fleet.generators[index];
  const UnitCommitment& rules = plant.commitment.value();
  PlantDispatch& dispatch = model.result().plants[index];
  Switching state{Expressions(problem), Expressions(problem), Expressions(problem)};
  for (const Cell cell : model.cells()) {
    state.on[cell] = model.binary({"on", index, cell}, Rank::commitment);
    state.starts[cell] = model.variable({"starts", index, cell}, 0, 1);
    state.stops[cell] = model.variable({"stops", index, cell}, 0, 1);
    model.earn(cell.s, -rules.start_eur * state.starts[cell] - rules.stop_eur * state.stops[cell]);
    model.report(state.on[cell], dispatch.on, cell);
    model.report(state.starts[cell], dispatch.starts, cell);
    model.report(state.stops[cell], dispatch.stops, cell);
  }

  const auto start = problem.start_of_plant(index).commitment;
  const std::size_t cycle = start ? 0 : problem.steps();
  const auto [was_running, initial, steps_held] = start.value_or(PlantState::Commitment());
  const std::size_t least_steps = was_running ? rules.min_up_steps : rules.min_down_steps;
  for (const Cell cell : model.cells()) {
    const bool opens = cell.t == 0 && cycle == 0;
    const Cell before{(cell.t + problem.steps() - 1) % problem.steps(), cell.s};
    const Expression& on = state.on[cell];
    const Expression was_on = opens ? Expression(was_running ? 1 : 0) : state.on[before];
    const Expression power = model.generated_mw(index, cell);
    const Expression rise = power - (opens ? initial.value() : model.generated_mw(index, before));

    if (steps_held + cell.t < least_steps) model.equate(on, was_running ? 1 : 0);
    model.at_most(rules.min_mw * on, power);
    model.at_most(power, plant.size_mw * on);
    model.equate(on - was_on, state.starts[cell] - state.stops[cell]);
    model.at_most(latest(state.starts, cell, rules.min_up_steps, cycle), on);
    model.at_most(latest(state.stops, cell, rules.min_down_steps, cycle), 1 - on);
    const auto [up, down] = rules.ramps;
    if (up < plant.size_mw)
      model.at_most(rise, up * was_on + std::max(up, rules.min_mw) * state.starts[cell]);
    if (down < plant.size_mw)
      model.at_most(-1 * rise, down * on + std::max(down, rules.min_mw) * state.stops[cell]);
  }
  return state;
}

}  // namespace derfolio::cbc
