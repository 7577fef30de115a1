#include "policy/horizon.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace derfolio {
namespace {

/// Solvers leave smaller differences than this.
bool is_near(double one, double other) {
  return std::abs(one - other) <= 1e-5 * (1 + std::abs(one));
}

/// More than any use of a MWh can earn within a problem, or any source of it can cost.
EurPerMwh dearest_energy(const Problem& problem) {
  double highest = 1;
  const auto note = [&](std::span<const double> prices) {
    for (const double price : prices) highest = std::max(highest, std::abs(price));
  };
  note(problem.prices.shortfall.values());
  for (const Generator& plant : problem.fleet.generators) note(plant.fuel_eur_per_mwh.values());
  return EurPerMwh(2 * highest);
}

/// As `relax_to_reach`, for what the sold capacity leaves of a store.
LevelRange relax_beside_offers(Problem& horizon, std::size_t index, Mwh start) {
  Store& store = horizon.fleet.stores[index];
  if (horizon.capacity.empty()) return relax_to_reach(store, horizon.step_length(), start);
  const Store left = left_by_offers(store, horizon.capacity, index, horizon.step_length());
  Store relaxed = left;
  const LevelRange reach = relax_to_reach(relaxed, horizon.step_length(), start);
  for (std::size_t t = 0; t < store.steps.size(); ++t) {
    store.steps[t].low_mwh += relaxed.steps[t].low_mwh - left.steps[t].low_mwh;
    store.steps[t].high_mwh += relaxed.steps[t].high_mwh - left.steps[t].high_mwh;
  }
  return reach;
}

}  // namespace

void repeat_day(Problem& horizon, const Problem& day, std::size_t steps) {
  for (; steps >= day.steps(); steps -= day.steps()) horizon.append(day);
  if (steps > 0) horizon.append(day.during({0, steps}));
}

void keep_chosen_profiles(Problem& day) {
  for (Demand& demand : day.fleet.demands) {
    demand.profiles = {demand.profiles[demand.chosen.value()]};
    demand.chosen = 0;
  }
}

void sell_as_delivered(Problem& day) {
  std::ranges::fill(day.fleet.bid_low_mw, 0);
  std::ranges::fill(day.fleet.bid_high_mw, 0);
  day.prices.surplus = day.prices.shortfall = day.prices.day_ahead;
}

void reopen_bids(Problem& horizon, std::size_t first, const Devices& devices,
                 std::span<const double> prices) {
  for (std::size_t k = 0; k < prices.size(); ++k) {
    const std::size_t t = first + k;
    const double sold_mw = horizon.fleet.bid_low_mw[t];
    horizon.fleet.bid_low_mw[t] = std::min(sold_mw, devices.bid_low_mw[k]);
    horizon.fleet.bid_high_mw[t] = std::max(sold_mw, devices.bid_high_mw[k]);
    // The spread moves along, or the auction would seem to pay for an imbalance.
    const double shift = prices[k] - horizon.prices.day_ahead(t, 0);
    horizon.prices.day_ahead(t, 0) = prices[k];
    horizon.prices.surplus(t, 0) = std::min(prices[k], horizon.prices.surplus(t, 0) + shift);
    horizon.prices.shortfall(t, 0) = std::max(prices[k], horizon.prices.shortfall(t, 0) + shift);
  }
}

void start_from(Problem& horizon, const State& state) {
  horizon.start = state;
  const bool limited = horizon.limit || !horizon.grid.empty();
  for (std::size_t i = 0; i < horizon.fleet.stores.size(); ++i) {
    Store& store = horizon.fleet.stores[i];
    const LevelRange reach = relax_beside_offers(horizon, i, state.level(i, 0));
    const Mwh target = std::min(std::max(Mwh(store.end_mwh), reach.low), reach.high);
    // The grid may not let it get there. So it may end lower, at a price that makes it try.
    const Mwh lowest = limited ? std::min(std::max(Mwh(store.steps.back().low_mwh),
                                                   horizon.capacity.empty() ? Mwh() : reach.low),
                                          target)
                               : target;
    horizon.ends.push_back({{lowest, target}, limited ? dearest_energy(horizon) : EurPerMwh()});
  }
}

bool has_memory(const Devices& devices) {
  const auto is_free = [](const Generator& plant) { return !plant.commitment && !plant.heat; };
  return !devices.stores.empty() || !devices.demands.empty() ||
         !std::ranges::all_of(devices.generators, is_free);
}

bool is_as_planned(const Problem& problem, std::size_t t, const Plan& plan, std::size_t planned_t) {
  const Problem& planned = plan.window;
  bool same = true;
  const auto compare = [&](const Matrix& now, const Matrix& then) {
    same = same && is_near(now(t, 0), then(planned_t, 0));
  };
  compare(problem.prices.day_ahead, planned.prices.day_ahead);
  compare(problem.fleet.output_mw, planned.fleet.output_mw);
  for (std::size_t i = 0; i < problem.fleet.curtailments.size(); ++i)
    compare(problem.fleet.curtailments[i].limit_mw, planned.fleet.curtailments[i].limit_mw);
  for (std::size_t i = 0; i < problem.fleet.generators.size(); ++i) {
    if (const auto& solar = problem.fleet.generators[i].solar)
      compare(solar->heat_mw, planned.fleet.generators[i].solar.value().heat_mw);
  }
  for (std::size_t i = 0; i < problem.fleet.meters.size(); ++i) {
    compare(problem.fleet.meters[i].load_mw, planned.fleet.meters[i].load_mw);
    compare(problem.fleet.meters[i].pv_mw, planned.fleet.meters[i].pv_mw);
  }
  for (std::size_t p = 0; p < problem.capacity.size(); ++p) {
    same = same &&
           is_near(problem.capacity[p].called_up[t], planned.capacity[p].called_up[planned_t]) &&
           is_near(problem.capacity[p].called_down[t], planned.capacity[p].called_down[planned_t]);
  }
  for (std::size_t a = 0; a < problem.reserve.auctions.size(); ++a) {
    const Matrix& accepted = problem.sold.value().reserve[a].accepted_mw;
    compare(accepted, plan.schedule.reserve[a].offered_mw);
    if (accepted(t, 0) > 0)
      compare(problem.reserve.auctions[a].activation, planned.reserve.auctions[a].activation);
  }
  return same;
}

bool is_as_planned(const State& state, const Plan& plan, std::size_t planned_t) {
  State planned = plan.window.start.value();
  if (planned_t > 0) advance(planned, plan.window, plan.schedule, planned_t - 1);
  const auto same_plant = [](const PlantState& one, const PlantState& other) {
    const auto power = [](const PlantState& plant) {
      return plant.commitment.value_or(PlantState::Commitment()).power.value();
    };
    return is_near(one.heat.value(), other.heat.value()) && is_near(power(one), power(other));
  };
  return std::ranges::equal(state.level_mwh.values(), planned.level_mwh.values(), is_near) &&
         std::ranges::equal(state.plants, planned.plants, same_plant);
}

}  // namespace derfolio
