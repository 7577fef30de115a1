#include "solver/needless_cycles.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio {
namespace {

/// Prices are quoted in whole cents, so no real spread is smaller.
constexpr double trace_of_wear_eur_per_mwh = 0.005;

/// Whether the store turns round between two steps of one price, and its losses cost nothing there.
bool turns_for_nothing(const Problem& problem, const WindowSolution& solution, std::size_t index,
                       std::size_t s) {
  const Store& store = problem.fleet.stores[index];
  const StoreDispatch& flows = solution.schedule.stores[index];
  const Matrix& duals = solution.shadow_prices.balance_eur_per_mw;
  const auto price = [&](std::size_t t) {
    const bool is_spilt = problem.limit && !duals.empty() && std::abs(duals(t, s)) < 1e-6;
    return is_spilt ? 0 : problem.prices.day_ahead(t, s);
  };
  std::optional<std::size_t> before;
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    const Store::Step& step = store.steps[t];
    const double net_mw = flows.discharge_mw(t, s) - flows.charge_mw(t, s);
    if (std::abs(net_mw) <= 1e-3 * step.charge_limit_mw) continue;
    const bool turns =
        before && net_mw * (flows.discharge_mw(*before, s) - flows.charge_mw(*before, s)) < 0;
    const bool lossless = step.charge_efficiency * store.discharge_efficiency == 1;
    if (turns && price(t) == price(*before) && (lossless || price(t) == 0)) return true;
    before = t;
  }
  return false;
}

}  // namespace

std::optional<Problem> with_wear_against_needless_cycles(const Problem& problem,
                                                         const WindowSolution& solution) {
  bool found = false;
  for (std::size_t i = 0; i < problem.fleet.stores.size(); ++i) {
    // Behind a meter, the tariff decides and not the market.
    if (problem.fleet.stores[i].wear_eur_per_mwh > 0 ||
        std::ranges::count(problem.fleet.meters, i, &Meter::store) > 0)
      continue;
    for (std::size_t s = 0; s < problem.scenarios() && !found; ++s)
      found = turns_for_nothing(problem, solution, i, s);
  }
  if (!found) return {};
  Problem worn = problem;
  for (Store& store : worn.fleet.stores)
    store.wear_eur_per_mwh = std::max(store.wear_eur_per_mwh, trace_of_wear_eur_per_mwh);
  return worn;
}

}  // namespace derfolio
