#include "derfolio/model/state.hpp"

#include <algorithm>

#include "derfolio/model/schedule.hpp"

namespace derfolio {
namespace {

void advance_plant(PlantState& state, const PlantDispatch& dispatch, Mw power, std::size_t t) {
  if (!dispatch.heat_level_mwh.empty()) state.heat = Mwh(dispatch.heat_level_mwh(t, 0));
  if (dispatch.on.empty()) return;
  const bool switched = dispatch.starts(t, 0) + dispatch.stops(t, 0) > 0.5;
  const std::size_t before = state.commitment.value_or(PlantState::Commitment()).steps_since_switch;
  state.commitment = {dispatch.on(t, 0) > 0.5, power, switched ? 1 : before + 1};
}

}  // namespace

State::State(const Devices& devices)
    : level_mwh(devices.stores.size(), 1),
      demands(devices.demands.size()),
      cycled(devices.stores.size()) {
  std::ranges::transform(devices.stores, level_mwh.values().begin(), &Store::start_mwh);
  for (const Generator& generator : devices.generators) {
    PlantState& plant = plants.emplace_back();
    if (const auto& heat = generator.heat) plant.heat = Mwh(heat->store.start_mwh);
    if (const auto& solar = generator.solar) plant.heat = Mwh(solar->store.start_mwh);
    if (const auto mw = generator.commitment.value_or(UnitCommitment()).initial_mw)
      plant.commitment = {.on = *mw > 0, .power = Mw(*mw)};
  }
}

void advance(State& state, const Problem& problem, const Schedule& schedule, std::size_t step) {
  if (state.level_mwh.cols() != problem.scenarios())
    state.level_mwh = Matrix(schedule.stores.size(), problem.scenarios());
  for (std::size_t i = 0; i < schedule.stores.size(); ++i)
    std::ranges::copy(schedule.stores[i].level_mwh.row(step), state.level_mwh.row(i).begin());
  for (std::size_t i = 0; i < schedule.stores.size(); ++i) {
    const Store& store = problem.fleet.stores[i];
    if (!store.cycles_per_day) continue;
    const Mw given(schedule.stores[i].discharge_mw(step, 0) +
                   readiness_of(problem, schedule, i, step).called_up_mw);
    state.cycled[i] = store.steps[step].ends_day ? Mwh()
                                                 : state.cycled[i] + given * problem.step_length() /
                                                                         store.discharge_efficiency;
  }
  for (std::size_t i = 0; i < schedule.plants.size(); ++i)
    advance_plant(state.plants[i], schedule.plants[i], Mw(schedule.generated_mw[i](step, 0)), step);
  for (std::size_t i = 0; i < schedule.demands.size(); ++i) {
    const Demand& demand = problem.fleet.demands[i];
    const Mw profile(demand.profiles[schedule.demands[i].chosen()].load_mw[step]);
    // Load that had to be shed is not made up for later.
    const Mw load =
        std::max(Mw(schedule.demands[i].load_mw(step, 0)), (1 - demand.tolerance_down) * profile);
    const Mwh before = state.demands[i].value_or(DemandState()).taken;
    state.demands[i] = {load, profile, before + load * problem.step_length()};
    if (demand.ends_day(step)) state.demands[i].reset();
  }
}

}  // namespace derfolio
