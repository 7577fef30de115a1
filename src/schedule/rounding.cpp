#include "schedule/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// Each step takes the level that costs least at the shadow price. Straying from the relaxed power
/// is charged half the spread, since the stores can make up for part of it.
Matrix round_generator(const Window& window, const Relaxation& relaxation, std::size_t index) {
  const Generator& generator = window.fleet.generators[index];
  const ShadowPrices& duals = relaxation.shadow_prices;
  const Matrix& wanted = relaxation.schedule.generated_mw[index];
  Matrix power(wanted.rows(), wanted.cols());
  for (std::size_t t = 0; t < window.steps(); ++t) {
    for (std::size_t s = 0; s < window.scenarios(); ++s) {
      const double straying = (window.prices.shortfall(t, s) - window.prices.surplus(t, s)) / 4;
      const double worth =
          duals.balance_eur_per_mw(t, s) / (duals.weights[s] * window.prices.step_hours) +
          generator.premium_eur_per_mwh;
      const auto cost = [&](std::size_t level) {
        const double mw = generator.power_mw(level);
        return generator.fuel_eur_per_hour(t, level) - worth * mw +
               straying * std::abs(wanted(t, s) - mw);
      };
      std::size_t best = generator.nearest_level(wanted(t, s));
      for (std::size_t level = 0; level <= generator.levels(); ++level) {
        if (cost(level) < cost(best)) best = level;
      }
      power(t, s) = generator.power_mw(best);
    }
  }
  return power;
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

Schedule round_schedule(const Window& window, const Relaxation& relaxation,
                        const Resolve& resolve) {
  Commitments commitments;
  for (std::size_t i = 0; i < window.fleet.generators.size(); ++i) {
    commitments.generated_mw.push_back(round_generator(window, relaxation, i));
  }

  constexpr int most_solves = 2;
  Schedule latest = relaxation.schedule;
  Schedule best;
  double best_value = 0;
  for (int solves = 0;; ++solves) {
    const double promised = objective(window, latest);
    Schedule feasible = latest;
    feasible.generated_mw = commitments.generated_mw;
    feasible.relaxed = false;
    net_store_flows(window, feasible);
    const double value = objective(window, feasible);
    if (solves == 0 || value > best_value) {
      best = std::move(feasible);
      best_value = value;
    }
    if (solves == most_solves || promised - value <= negligible_loss * std::abs(promised)) {
      return best;
    }
    commit_directions(window, latest, commitments);
    latest = resolve(commitments);
  }
}

}  // namespace derfolio
