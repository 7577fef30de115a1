#include "solver/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "derfolio/market/ledger.hpp"
#include "derfolio/model/congestion.hpp"
#include "solver/generator_levels.hpp"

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
void commit_directions(const Problem& problem, const Schedule& schedule, bool everywhere,
                       FixedIntegers& fixed) {
  const std::size_t scenarios = problem.scenarios();
  fixed.directions.resize(schedule.stores.size(),
                          std::vector(problem.steps() * scenarios, Direction::either));
  for (std::size_t i = 0; i < schedule.stores.size(); ++i) {
    const Store& store = problem.fleet.stores[i];
    for (std::size_t s = 0; s < scenarios; ++s) {
      if (!everywhere && !burns_energy(store, schedule.stores[i], s)) continue;
      for (std::size_t t = 0; t < problem.steps(); ++t) {
        const StoreDispatch& flows = schedule.stores[i];
        // Offers may force a net flow one way, which burning energy must not reverse.
        const bool rises = problem.capacity.empty()
                               ? inflow(store, flows, t, s) >= 0
                               : flows.charge_mw(t, s) >= flows.discharge_mw(t, s);
        fixed.directions[i][t * scenarios + s] = rises ? Direction::charge : Direction::discharge;
      }
    }
  }
}

/// Without its burning, a store takes less power. That may leave too little for its offers.
bool keeps_headroom(const Problem& problem, const Schedule& schedule) {
  for (std::size_t i = 0; i < schedule.stores.size() && !problem.capacity.empty(); ++i) {
    const auto& [charge_mw, discharge_mw, level_mwh] = schedule.stores[i];
    for (std::size_t t = 0; t < problem.steps(); ++t) {
      const Store::Step& step = problem.fleet.stores[i].steps[t];
      const double most_mw = step.discharge_limit_mw -
                             readiness_of(problem, schedule, i, t).free_up_mw +
                             2e-5 * (1 + step.charge_limit_mw);
      for (std::size_t s = 0; s < problem.scenarios(); ++s) {
        if (discharge_mw(t, s) - charge_mw(t, s) > most_mw) return false;
      }
    }
  }
  return true;
}

/// Whatever rounding changes ends up in the imbalance.
bool has_same_imbalance(const Schedule& one, const Schedule& other, std::size_t steps) {
  constexpr double trace_mw = 1e-5;
  const std::size_t cells = std::min(steps, one.surplus_mw.rows()) * one.surplus_mw.cols();
  for (std::size_t i = 0; i < cells; ++i) {
    const auto net_mw = [&](const Schedule& schedule) {
      return schedule.surplus_mw.values()[i] - schedule.shortfall_mw.values()[i];
    };
    if (std::abs(net_mw(one) - net_mw(other)) > trace_mw) return false;
  }
  return true;
}

}  // namespace

void net_store_flows(const Problem& problem, Schedule& schedule) {
  const double dt = problem.prices.step_hours;
  for (std::size_t i = 0; i < schedule.stores.size(); ++i) {
    const Store& store = problem.fleet.stores[i];
    StoreDispatch& dispatch = schedule.stores[i];
    std::vector<double> levels(problem.scenarios());
    for (std::size_t s = 0; s < levels.size(); ++s) levels[s] = problem.start_mwh(i, s);
    for (std::size_t t = 0; t < problem.steps(); ++t) {
      const Store::Step& step = store.steps[t];
      const double called_mwh =
          called_gain(store, t, readiness_of(problem, schedule, i, t), problem.step_length())
              .value();
      for (std::size_t s = 0; s < problem.scenarios(); ++s) {
        // Steering by the levels keeps a solver's residuals from adding up over the steps.
        const double idle = store.keep * levels[s] - step.draw_mwh + called_mwh;
        const double net = (dispatch.level_mwh(t, s) - idle) / dt;
        dispatch.charge_mw(t, s) =
            std::clamp(net / step.charge_efficiency, 0.0, step.charge_limit_mw);
        dispatch.discharge_mw(t, s) =
            std::clamp(-net * store.discharge_efficiency, 0.0, step.discharge_limit_mw);
        dispatch.level_mwh(t, s) = levels[s] = idle + dt * inflow(store, dispatch, t, s);
      }
    }
  }
  settle(problem, schedule);
}

std::optional<Rounded> round_schedule(const WindowLp& lp, const Relaxation& relaxation,
                                      std::optional<std::size_t> steps_to_run,
                                      const Resolve& resolve) {
  const Problem& problem = lp.problem();
  FixedIntegers fixed{.generated_mw = choose_levels(lp, relaxation)};
  constexpr int most_solves = 2;
  std::optional<Relaxation> again;
  std::optional<Rounded> best;
  for (int solves = 0;; ++solves) {
    const Relaxation& latest = again ? *again : relaxation;
    Schedule feasible = latest.schedule;
    feasible.generated_mw = fixed.generated_mw;
    feasible.relaxed = false;
    net_store_flows(problem, feasible);
    // What an elastic problem lacks shows as an import beyond the limit.
    if (!keeps_headroom(problem, feasible) ||
        !(keep_grid_limit(problem, feasible) || problem.elastic)) {
      if (problem.capacity.empty() || best || solves == most_solves) return best;
      commit_directions(problem, latest.schedule, solves > 0, fixed);
      again = resolve(fixed);
      if (!again) return best;
      continue;
    }
    if (problem.limit) fixed.generated_mw = feasible.generated_mw;
    const bool is_kept =
        steps_to_run && has_same_imbalance(latest.schedule, feasible, *steps_to_run);
    const double value = objective(problem, feasible);
    if (!best || value > best->objective_eur) best = {std::move(feasible), value};
    const double loss = latest.bound_eur - value;
    if (is_kept || solves == most_solves || loss <= negligible_loss * std::abs(latest.bound_eur))
      return best;
    commit_directions(problem, latest.schedule, false, fixed);
    again = resolve(fixed);
    if (!again) return best;
  }
}

}  // namespace derfolio
