#include "schedule/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "derfolio/schedule/congestion.hpp"
#include "schedule/generator_levels.hpp"

namespace derfolio {
namespace {

/// A loss below this share of the objective is not worth another solve.
constexpr double negligible_loss = 5e-7;
/// An interior point leaves traces of flow. Below this share of the limit they mean none.
constexpr double trace = 1e-4;

/// MWh per hour into the store.
double inflow(const Store& store, const StoreDispatch& dispatch, std::size_t t, std::size_t s) {
  return store.steps[t].charge_efficiency * dispatch.charge_mw(t, s) -
         dispatch.discharge_mw(t, s) / store.discharge_efficiency;
}

/// Whether a store gets rid of energy by charging and discharging at once.
bool burns_energy(const Store& store, const StoreDispatch& dispatch, std::size_t s) {
  for (std::size_t t = 0; t < store.steps.size(); ++t) {
    const double both = std::min(dispatch.charge_mw(t, s), dispatch.discharge_mw(t, s));
    if (both > trace * store.steps[t].charge_limit_mw) return true;
  }
  return false;
}

/// Fixes the directions in each scenario where a store burns energy. Elsewhere they stay open, so
/// that the store can make up for the rounding of the generators.
void commit_directions(const Window& window, const Schedule& schedule, Commitments& commitments) {
  const std::size_t scenarios = window.scenarios();
  commitments.directions.resize(schedule.stores.size(),
                                std::vector(window.steps() * scenarios, Direction::either));
  for (std::size_t i = 0; i < schedule.stores.size(); ++i) {
    const Store& store = window.fleet.stores[i];
    for (std::size_t s = 0; s < scenarios; ++s) {
      if (!burns_energy(store, schedule.stores[i], s)) continue;
      for (std::size_t t = 0; t < window.steps(); ++t) {
        const bool rises = inflow(store, schedule.stores[i], t, s) >= 0;
        commitments.directions[i][t * scenarios + s] =
            rises ? Direction::charge : Direction::discharge;
      }
    }
  }
}

}  // namespace

void net_store_flows(const Window& window, Schedule& schedule) {
  const double dt = window.prices.step_hours;
  for (std::size_t i = 0; i < schedule.stores.size(); ++i) {
    const Store& store = window.fleet.stores[i];
    StoreDispatch& dispatch = schedule.stores[i];
    std::vector levels(window.scenarios(), store.start_mwh);
    for (std::size_t t = 0; t < window.steps(); ++t) {
      const Store::Step& step = store.steps[t];
      for (std::size_t s = 0; s < window.scenarios(); ++s) {
        // Steering by the levels keeps a solver's residuals from adding up over the steps.
        const double idle = store.keep * levels[s] - step.draw_mwh;
        const double net = (dispatch.level_mwh(t, s) - idle) / dt;
        dispatch.charge_mw(t, s) =
            std::clamp(net / step.charge_efficiency, 0.0, step.charge_limit_mw);
        dispatch.discharge_mw(t, s) =
            std::clamp(-net * store.discharge_efficiency, 0.0, step.discharge_limit_mw);
        dispatch.level_mwh(t, s) = levels[s] = idle + dt * inflow(store, dispatch, t, s);
      }
    }
  }
  settle(window, schedule);
}

std::optional<Rounded> round_schedule(const Network& network, const Relaxation& relaxation,
                                      const Resolve& resolve) {
  const Window& window = network.window();
  Commitments commitments{.generated_mw = choose_levels(network, relaxation)};
  constexpr int most_solves = 2;
  std::optional<Relaxation> again;
  std::optional<Rounded> best;
  for (int solves = 0;; ++solves) {
    const Relaxation& latest = again ? *again : relaxation;
    Schedule feasible = latest.schedule;
    feasible.generated_mw = commitments.generated_mw;
    feasible.relaxed = false;
    net_store_flows(window, feasible);
    if (!keep_grid_limit(window, feasible)) return best;
    if (window.limit) commitments.generated_mw = feasible.generated_mw;
    const double value = objective(window, feasible);
    if (!best || value > best->objective_eur) best = {std::move(feasible), value};
    const double loss = latest.bound_eur - value;
    if (solves == most_solves || loss <= negligible_loss * std::abs(latest.bound_eur)) return best;
    commit_directions(window, latest.schedule, commitments);
    again = resolve(commitments);
  }
}

}  // namespace derfolio
