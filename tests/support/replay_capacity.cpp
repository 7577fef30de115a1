// The rules of capacity markets, as docs/capacity.md states them.
#include <algorithm>
#include <cmath>
#include <limits>

#include "support/replay_parts.hpp"

namespace derfolio::test {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr double offer_slack = 1e-4;

/// The offers of one provider in one direction, summed over the products.
struct OfferSums {
  double mw = 0;
  double free_mw = 0;
  double hold_mwh = 0;
  double called_mw = 0;
};

OfferSums sums_of(const ReplayCursor& at, std::size_t provider, bool up) {
  OfferSums sums;
  for (std::size_t p = 0; p < at.schedule.capacity.size(); ++p) {
    const CapacityProduct& market = at.window.capacity[p];
    if (!(up ? market.up : market.down)) continue;
    const CapacityTrade& trade = at.schedule.capacity[p];
    const double mw = trade.held_mw(at.t, provider);
    sums.mw += mw;
    sums.free_mw += market.headroom * mw;
    sums.hold_mwh += market.hold_hours * mw;
    sums.called_mw += mw * (up ? market.called_up : market.called_down)[at.t] -
                      (up ? trade.missing_up_mw : trade.missing_down_mw)(at.t, provider);
  }
  return sums;
}

double drawn(const Store& store, std::size_t t) {
  return store.discharges ? 1 / store.discharge_efficiency : store.steps[t].charge_efficiency;
}

double offers_eur_per_hour(const ReplayCursor& at, std::size_t provider) {
  double eur = 0;
  for (std::size_t p = 0; p < at.schedule.capacity.size(); ++p) {
    const CapacityProduct& market = at.window.capacity[p];
    const CapacityTrade& trade = at.schedule.capacity[p];
    const double mw = at.within("capacity", trade.held_mw(at.t, provider), 0, unbounded);
    if (const double sold = market.sold_mw(at.t, provider); !std::isnan(sold))
      at.within("sold capacity", mw, sold, sold);
    if (at.t > 0 && market.starts_block[at.t] == 0)
      at.within("change within a block", mw - trade.held_mw(at.t - 1, provider), 0, 0);
    const double missing_up = trade.missing_up_mw(at.t, provider);
    const double missing_down = trade.missing_down_mw(at.t, provider);
    const double net_call =
        mw * (market.called_up[at.t] - market.called_down[at.t]) - missing_up + missing_down;
    eur += mw * market.price_eur_per_mw_hour[at.t] + net_call * market.energy_eur_per_mwh[at.t] -
           (missing_up + missing_down) * market.penalty_eur_per_mwh;
  }
  return eur;
}

/// Returns the wear of its calls.
double replay_store(ReplayCursor at, std::size_t index) {
  const Store& store = at.window.fleet.stores[index];
  const StoreDispatch& flows = at.schedule.stores[index];
  const double dt = at.window.prices.step_hours;
  double wear_eur = 0;
  double cycled_mwh = 0;
  for (at.t = 0; at.t < at.window.steps(); ++at.t) {
    const Store::Step& step = store.steps[at.t];
    const OfferSums up = sums_of(at, index, true);
    const OfferSums down = sums_of(at, index, false);
    at.within("power beside capacity", at.now(flows.discharge_mw) - at.now(flows.charge_mw),
              down.free_mw - step.charge_limit_mw, step.discharge_limit_mw - up.free_mw,
              offer_slack);
    for (const std::size_t after : {at.t, at.t + 1}) {
      const auto [low, high] = store.levels_after(after);
      const double level =
          after > 0 ? flows.level_mwh(after - 1, at.s) : at.window.start_mwh(index, at.s);
      at.within("energy for upward calls", drawn(store, at.t) * up.hold_mwh, 0,
                std::max(0.0, level - low.value()), offer_slack);
      at.within("room for downward calls", step.charge_efficiency * down.hold_mwh, 0,
                std::max(0.0, high.value() - level), offer_slack);
    }
    wear_eur += dt * up.called_mw * store.wear_eur_per_mwh;
    cycled_mwh += dt * (at.now(flows.discharge_mw) + up.called_mw) / store.discharge_efficiency;
    if (store.cycles_per_day)
      at.within("cycles", cycled_mwh, 0, *store.cycles_per_day * store.nameplate_mwh, offer_slack);
    if (step.ends_day) cycled_mwh = 0;
  }
  return wear_eur;
}

/// Returns the net running cost of its calls in one step, per hour.
double replay_plant(const ReplayCursor& at, std::size_t index) {
  const Generator& plant = at.window.fleet.generators[index];
  const OfferSums up = sums_of(at, at.window.fleet.stores.size() + index, true);
  const OfferSums down = sums_of(at, at.window.fleet.stores.size() + index, false);
  if (up.mw + down.mw == 0) return 0;
  const double on = plant.commitment ? at.now(at.schedule.plants[index].on) : 1;
  at.within("plant beside capacity", at.now(at.schedule.generated_mw[index]),
            (plant.commitment ? on * plant.commitment->min_mw : 0) + down.free_mw,
            on * plant.size_mw - up.free_mw, offer_slack);
  return (up.called_mw - down.called_mw) *
         (plant.fuel_eur_per_mwh(at.t, plant.fuel_eur_per_mwh.cols() - 1) -
          plant.premium_eur_per_mwh);
}

}  // namespace

double replayed_call_mw(const ReplayCursor& at, std::size_t index) {
  const Store& store = at.window.fleet.stores[index];
  return store.steps[at.t].charge_efficiency * sums_of(at, index, false).called_mw -
         drawn(store, at.t) * sums_of(at, index, true).called_mw;
}

void replay_grid_limit(const ReplayCursor& at, double export_mw) {
  if (!at.window.limit) return;
  double low = -at.window.limit->import_mw;
  double high = at.window.limit->export_mw;
  for (std::size_t i = 0; i < at.window.providers(); ++i) {
    low += sums_of(at, i, false).mw;
    high -= sums_of(at, i, true).mw;
  }
  at.within("grid limit", export_mw, low, high, at.window.capacity.empty() ? 1e-6 : offer_slack);
}

double replay_capacity(ReplayCursor at) {
  const Devices& fleet = at.window.fleet;
  double eur = 0;
  for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
    if (!at.window.capacity.empty() || fleet.stores[i].cycles_per_day) eur -= replay_store(at, i);
  }
  for (at.t = 0; at.t < at.window.steps(); ++at.t) {
    for (std::size_t i = 0; i < at.window.providers(); ++i)
      eur += at.window.prices.step_hours * offers_eur_per_hour(at, i);
    for (std::size_t i = 0; i < fleet.generators.size(); ++i)
      eur -= at.window.prices.step_hours * replay_plant(at, i);
    if (fleet.is_tied(at.t))
      at.within("change within a product", at.schedule.bid_mw[at.t] - at.schedule.bid_mw[at.t - 1],
                0, 0);
  }
  return eur;
}

}  // namespace derfolio::test
