// The money of capacity markets.
#include "derfolio/market/ledger.hpp"

namespace derfolio {
namespace {

/// Books one step of an offer. A plant's calls count at the running cost of its full load.
void book_offer(const Problem& problem, const CapacityProduct& market, std::size_t provider,
                std::size_t t, double held_mw, const Readiness& ready, Ledger& ledger) {
  const double dt = problem.prices.step_hours;
  const double net_mwh = dt * (ready.called_up_mw - ready.called_down_mw);
  ledger.capacity += dt * held_mw * market.price_eur_per_mw_hour[t];
  ledger.capacity_energy += net_mwh * market.energy_eur_per_mwh[t];
  const auto& stores = problem.fleet.stores;
  if (provider < stores.size()) {
    ledger.wear -= dt * ready.called_up_mw * stores[provider].wear_eur_per_mwh;
    return;
  }
  const Generator& plant = problem.fleet.generators[provider - stores.size()];
  ledger.fuel -= net_mwh * plant.fuel_eur_per_mwh(t, plant.levels() - 1);
  ledger.premiums += net_mwh * plant.premium_eur_per_mwh;
}

}  // namespace

double capacity_eur_per_mw(const Problem& problem, std::size_t product, std::size_t provider,
                           std::size_t step) {
  Readiness per_mw;
  per_mw.add(problem.capacity[product], step, 1);
  Ledger ledger;
  book_offer(problem, problem.capacity[product], provider, step, 1, per_mw, ledger);
  return ledger.capacity + ledger.capacity_energy + ledger.wear + ledger.fuel + ledger.premiums;
}

Ledger capacity_ledger(const Problem& problem, const Schedule& schedule, std::size_t product,
                       std::size_t provider) {
  const CapacityProduct& market = problem.capacity[product];
  const CapacityTrade& trade = schedule.capacity[product];
  Ledger ledger;
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    if (trade.held_mw(t, provider) == 0) continue;
    book_offer(problem, market, provider, t, trade.held_mw(t, provider),
               readiness_of({&market, 1}, {&trade, 1}, provider, t), ledger);
    const double missing_mw = trade.missing_up_mw(t, provider) + trade.missing_down_mw(t, provider);
    ledger.penalties -= problem.prices.step_hours * missing_mw * market.penalty_eur_per_mwh;
  }
  return ledger;
}

}  // namespace derfolio
