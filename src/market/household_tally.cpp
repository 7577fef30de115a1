#include "derfolio/market/household_tally.hpp"

#include <algorithm>
#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"

namespace derfolio {
namespace {

/// A pool has its share of each offer's energy and money.
void add_reserve(const Problem& problem, const ReserveTrade& trade, std::size_t store,
                 HouseholdTally& tally) {
  const auto scenarios = static_cast<double>(problem.scenarios());
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    for (std::size_t s = 0; s < problem.scenarios(); ++s) {
      if (trade.accepted_mw(t, s) <= 0) continue;
      const double hours =
          problem.prices.step_hours * trade.store_mw[store](t, s) / trade.accepted_mw(t, s);
      tally.reserve_mwh += hours * trade.called_mw(t, s) / scenarios;
      tally.undelivered_mwh += hours * trade.undelivered_mw(t, s) / scenarios;
      tally.reserve_eur[s] += hours * (products.at(trade.product).sign() * trade.called_mw(t, s) *
                                           trade.price_eur_per_mwh[t] +
                                       trade.accepted_mw(t, s) * trade.capacity_eur_per_mw_hour[t] -
                                       trade.undelivered_mw(t, s) * trade.penalty_eur_per_mwh[t]);
    }
  }
}

double grid_feed_in_mw_steps(const Meter& houses, const MeterDispatch& dispatch) {
  double total = 0;
  for (std::size_t s = 0; s < houses.load_mw.cols(); ++s) {
    Meter::Reading added;
    for (std::size_t t = 0; t < houses.load_mw.rows(); ++t) {
      const Meter::Reading alone = houses.pv_only(t, s);
      added.bought_mw += std::max(0.0, dispatch.bought_mw(t, s) - alone.bought_mw);
      added.sold_mw += std::max(0.0, dispatch.sold_mw(t, s) - alone.sold_mw);
    }
    total += std::min(added.bought_mw, added.sold_mw);
  }
  return total;
}

}  // namespace

void HouseholdTally::Trade::add(const Trade& other, double weight) {
  bought_mwh += weight * other.bought_mwh;
  sold_mwh += weight * other.sold_mwh;
  bill_eur += weight * other.bill_eur;
}

HouseholdTally tally_of(const Problem& problem, const Schedule& schedule, std::size_t meter) {
  const Meter& houses = problem.fleet.meters[meter];
  const MeterDispatch& dispatch = schedule.meters[meter];
  const double dt = problem.prices.step_hours;
  const double mean_hours = dt / static_cast<double>(problem.scenarios());
  HouseholdTally tally{.load_mwh = mean_hours * sum(houses.load_mw.values()),
                       .pv_mwh = mean_hours * sum(houses.pv_mw.values()),
                       .own_eur = std::vector<double>(problem.scenarios()),
                       .reserve_eur = std::vector<double>(problem.scenarios()),
                       .grid_feed_in_mwh = mean_hours * grid_feed_in_mw_steps(houses, dispatch)};
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    const auto book = [&](HouseholdTally::Trade& trade, Meter::Reading reading) {
      const double eur_per_hour = houses.eur_per_hour(t, reading);
      trade.add({reading.bought_mw, reading.sold_mw, eur_per_hour}, mean_hours);
      return eur_per_hour;
    };
    for (std::size_t s = 0; s < problem.scenarios(); ++s) {
      tally.own_eur[s] += dt * (book(tally.pv_only, houses.pv_only(t, s)) -
                                book(tally.with_battery, dispatch.at(t, s)) -
                                dispatch.imbalance_eur_per_hour(t, s));
    }
  }
  add_rows(tally.own_eur, -dt * problem.fleet.stores[houses.store].wear_eur_per_mwh,
           schedule.stores[houses.store].discharge_mw.values());
  for (std::size_t s = 0; s < problem.scenarios(); ++s)
    tally.own_eur[s] += stored_energy_of(problem, schedule, houses.store, s).value();
  for (const ReserveTrade& trade : schedule.reserve)
    add_reserve(problem, trade, houses.store, tally);
  return tally;
}

}  // namespace derfolio
