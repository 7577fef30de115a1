#include "simulate/deliver_calls.hpp"

#include <algorithm>

#include "simulate/cell.hpp"

namespace derfolio {
namespace {

/// The most that a provider can deliver in each direction, as a mean over the step.
struct Room {
  double up_mw;
  double down_mw;
};

Room room_of_store(const Problem& truth, const Schedule& schedule, std::size_t index, std::size_t t,
                   Mwh level) {
  const Store& store = truth.fleet.stores[index];
  const Hours length = truth.step_length();
  const StoreStep step(store, t, length);
  const Mw power(schedule.stores[index].discharge_mw(t, 0) -
                 schedule.stores[index].charge_mw(t, 0));
  const Readiness ready = readiness_of(truth, schedule, index, t);
  const Mwh after = step.level_after(level, power) + called_gain(store, t, ready, length);
  const Mw spare_energy = (after - step.levels().low) / length / drawn_per_mwh(store, t);
  const Mw spare_room = (step.levels().high - after) / length / store.steps[t].charge_efficiency;
  const PowerRange rating = step.rating(level);
  return {std::min((rating.high - power).value(), ready.called_up_mw + spare_energy.value()),
          std::min((power - rating.low).value(), ready.called_down_mw + spare_room.value())};
}

Room room_of_plant(const Problem& truth, const Schedule& schedule, std::size_t index,
                   std::size_t t) {
  const Generator& plant = truth.fleet.generators[index];
  const double power = schedule.generated_mw[index](t, 0);
  if (!plant.commitment) return {plant.size_mw - power, power};
  const double on = schedule.plants[index].on(t, 0);
  return {on * plant.size_mw - power, power - on * plant.commitment->min_mw};
}

/// The share of a call that is missing.
double missing_share(double called_mw, double room_mw) {
  return called_mw > std::max(0.0, room_mw) + solver_trace ? 1 - std::max(0.0, room_mw) / called_mw
                                                           : 0;
}

}  // namespace

void deliver_calls(const Problem& truth, Schedule& schedule, std::size_t t, const State& state) {
  const std::size_t stores = truth.fleet.stores.size();
  for (std::size_t i = 0; i < truth.providers(); ++i) {
    const Readiness ready = readiness_of(truth, schedule, i, t);
    const Room room = i < stores ? room_of_store(truth, schedule, i, t, state.level(i, 0))
                                 : room_of_plant(truth, schedule, i - stores, t);
    for (std::size_t p = 0; CapacityTrade & trade : schedule.capacity) {
      const CapacityProduct& market = truth.capacity[p++];
      trade.missing_up_mw(t, i) =
          missing_share(ready.called_up_mw, room.up_mw) * market.called_up[t] * trade.held_mw(t, i);
      trade.missing_down_mw(t, i) = missing_share(ready.called_down_mw, room.down_mw) *
                                    market.called_down[t] * trade.held_mw(t, i);
    }
  }
}

}  // namespace derfolio
