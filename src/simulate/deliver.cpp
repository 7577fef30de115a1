#include "simulate/deliver.hpp"

#include <algorithm>
#include <cmath>

#include "simulate/deliver_calls.hpp"
#include "simulate/deliver_plants.hpp"

namespace derfolio {

Delivery::Delivery(Plan& plan, bool heeds_curves)
    : truth_(&plan.window), schedule_(&plan.schedule), heeds_curves_(heeds_curves) {
  if (truth_->limit || !truth_->grid.empty()) protection_.emplace(plan);
}

void Delivery::run(std::size_t t, const State& state) {
  const Devices& devices = truth_->fleet;
  for (Cell cell{t, 0}; cell.s < truth_->scenarios(); ++cell.s) {
    for (std::size_t i = 0; i < devices.curtailments.size(); ++i) {
      double& mw = cell.of(schedule_->curtailed_mw[i]);
      mw = std::min(mw, cell.of(devices.curtailments[i].limit_mw));
    }
    for (std::size_t i = 0; i < devices.stores.size(); ++i)
      limit_store(i, cell, left_by_calls(i, t, state.level(i, cell.s)));
    for (std::size_t i = 0; i < schedule_->plants.size(); ++i)
      limit_plant(*truth_, *schedule_, {i, cell, state.plants[i]});
    if (protection_) protection_->keep_limits(cell);
    if (!schedule_->capacity.empty()) deliver_calls(*truth_, *schedule_, t, state);
    for (std::size_t i = 0; i < devices.stores.size(); ++i)
      move_level(i, cell, after_calls(i, t, state.level(i, cell.s)));
    for (std::size_t i = 0; i < schedule_->plants.size(); ++i)
      complete_plant(*truth_, *schedule_, {i, cell, state.plants[i]});
    for (std::size_t i = 0; i < devices.meters.size(); ++i) read_meter(i, cell);
  }
}

Mwh Delivery::after_calls(std::size_t index, std::size_t t, Mwh level) const {
  if (schedule_->capacity.empty()) return level;
  const Store& store = truth_->fleet.stores[index];
  return level +
         called_gain(store, t, readiness_of(*truth_, *schedule_, index, t), truth_->step_length()) /
             store.keep;
}

// A call comes before trading, but forces no flow against itself. That would only hide its failure.
Mwh Delivery::left_by_calls(std::size_t index, std::size_t t, Mwh level) const {
  const auto [low, high] = truth_->fleet.stores[index].levels_after(t + 1);
  return std::clamp(after_calls(index, t, level), std::min(low, level), std::max(high, level));
}

void Delivery::limit_store(std::size_t index, Cell cell, Mwh level) {
  const Store& store = truth_->fleet.stores[index];
  const bool has_curve =
      !store.charge_curve.points.empty() || !store.discharge_curve.points.empty();
  // Neither a relaxation nor a schedule that leaves out the curves is meant to be followed.
  if (schedule_->relaxed || (has_curve && !heeds_curves_)) return;
  double& charge = cell.of(schedule_->stores[index].charge_mw);
  double& discharge = cell.of(schedule_->stores[index].discharge_mw);
  const StoreStep step(store, cell.t, truth_->step_length());
  const double possible = step.range(level, step.levels()).clamp(Mw(discharge - charge)).value();
  if (std::abs(discharge - charge - possible) <= solver_trace) return;
  charge = std::max(0.0, -possible);
  discharge = std::max(0.0, possible);
}

void Delivery::move_level(std::size_t index, Cell cell, Mwh level) {
  const Store& store = truth_->fleet.stores[index];
  const Store::Step& step = store.steps[cell.t];
  StoreDispatch& dispatch = schedule_->stores[index];
  const Hours length = truth_->step_length();
  const Mw inflow(step.charge_efficiency * cell.of(dispatch.charge_mw) -
                  cell.of(dispatch.discharge_mw) / store.discharge_efficiency);
  const Mwh after = store.keep * level - Mwh(step.draw_mwh) + inflow * length;
  const Mwh lack = Mwh(step.low_mwh) - after;
  if (lack > Mwh(solver_trace * std::max(1.0, step.high_mwh)))
    leave_unserved(*schedule_, cell, lack / length / step.charge_efficiency);
  cell.of(dispatch.level_mwh) = std::min(std::max(after.value(), step.low_mwh), step.high_mwh);
}

// The houses buy or sell whatever their batteries leave, apart from what is called as reserve.
void Delivery::read_meter(std::size_t index, Cell cell) {
  const Meter& meter = truth_->fleet.meters[index];
  const StoreDispatch& store = schedule_->stores[meter.store];
  double net_mw = cell.of(meter.load_mw) - cell.of(meter.pv_mw) + cell.of(store.charge_mw) -
                  cell.of(store.discharge_mw);
  for (std::size_t a = 0; a < schedule_->reserve.size(); ++a) {
    const ReserveTrade& trade = schedule_->reserve[a];
    net_mw += products.at(trade.product).sign() * cell.of(truth_->reserve.auctions[a].activation) *
              cell.of(trade.store_mw[meter.store]);
  }
  double& bought = cell.of(schedule_->meters[index].bought_mw);
  double& sold = cell.of(schedule_->meters[index].sold_mw);

  const double both = std::min(bought, sold);
  bought = both + std::max(0.0, net_mw);
  sold = both + std::max(0.0, -net_mw);
  // What a battery adds to that then earns no tariff, and is left to the imbalance.
  if (meter.sells_only_pv)
    sold = std::min(sold, both + std::max(0.0, cell.of(meter.pv_mw) - cell.of(meter.load_mw)));
}

}  // namespace derfolio
