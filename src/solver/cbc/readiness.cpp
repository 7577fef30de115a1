// The network's flows are those with the calls. An asset's baseline is the same without them.
#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {
namespace {

/// The baseline's MWh per hour into a store.
Expression baseline_inflow(Model& model, std::size_t index, const Duties& duties, Cell cell) {
  const Store& store = model.problem().fleet.stores[index];
  const Store::Step& step = store.steps[cell.t];
  Expression charge;
  Expression discharge;
  if (store.has_demand) {
    charge = model.variable({"baseline_charge", index, cell}, 0, step.charge_limit_mw);
    discharge = model.variable({"baseline_discharge", index, cell}, 0, step.discharge_limit_mw);
    model.equate(discharge - charge + duties.called_mw(cell), model.store_mw(index, cell));
    model.either({"baseline_charges", index, cell}, {charge, step.charge_limit_mw},
                 {discharge, step.discharge_limit_mw});
  } else {
    // A call adds to a battery's flow. Could it cancel the baseline, an idle battery would earn.
    charge = model.flow(WindowLp::Role::charge, index, cell) - duties.down.called_mw[cell];
    discharge = model.flow(WindowLp::Role::discharge, index, cell) - duties.up.called_mw[cell];
    model.at_most(0, charge);
    model.at_most(0, discharge);
  }
  return step.charge_efficiency * charge - 1 / store.discharge_efficiency * discharge;
}

void hold_back(Model& model, std::size_t index, const Duties& duties, Cell cell) {
  const Store& store = model.problem().fleet.stores[index];
  const Store::Step& step = store.steps[cell.t];
  const Expression& up = duties.up.held_mw[cell];
  const Expression& down = duties.down.held_mw[cell];
  if (up.terms.empty() && down.terms.empty()) return;
  model.at_most(model.store_mw(index, cell) + up, step.discharge_limit_mw);
  model.at_most(-step.charge_limit_mw, model.store_mw(index, cell) - down);

  // A store that only charges loses the charge, which for a heat pump is more than it saves.
  const double hours = model.problem().reserve.hold_hours;
  const double loss = std::max(1 / store.discharge_efficiency, step.charge_efficiency);
  const auto keep_room = [&](const Expression& level, double low_mwh, double high_mwh) {
    model.at_most(low_mwh + hours * loss * up, level);
    model.at_most(level + hours * step.charge_efficiency * down, high_mwh);
  };
  keep_room(model.level_mwh(index, cell), step.low_mwh, step.high_mwh);
  if (cell.t > 0) {
    const Store::Step& before = store.steps[cell.t - 1];
    keep_room(model.level_mwh(index, {cell.t - 1, cell.s}), before.low_mwh, before.high_mwh);
  } else {
    const double first = model.problem().start_mwh(index, cell.s);
    keep_room(first, std::min(first, step.low_mwh), std::max(first, step.high_mwh));
  }
}

}  // namespace

void add_store_readiness(Model& model, std::size_t index, const Duties& duties) {
  const Store& store = model.problem().fleet.stores[index];
  Expression before;
  for (const Cell cell : model.cells()) {
    const Store::Step& step = store.steps[cell.t];
    if (cell.t == 0) before = model.problem().start_mwh(index, cell.s);
    const Expression after =
        model.variable({"baseline_level", index, cell}, step.low_mwh, step.high_mwh);
    model.equate(after, store.keep * before - step.draw_mwh +
                            model.step_hours() * baseline_inflow(model, index, duties, cell));
    before = after;
    hold_back(model, index, duties, cell);
  }
}

void add_generator_readiness(Model& model, std::size_t index, const Duties& duties) {
  const Generator& plant = model.problem().fleet.generators[index];
  for (const Cell cell : model.cells()) {
    const Expression power = model.generated_mw(index, cell);
    model.within(0, power - duties.called_mw(cell), plant.size_mw);
    model.at_most(power + duties.up.held_mw[cell], plant.size_mw);
    model.at_most(duties.down.held_mw[cell], power);
    // It may not plan a run that would lose money, only to have it called off.
    const double cheapest =
        std::ranges::min(plant.fuel_eur_per_mwh.row(cell.t)) - plant.premium_eur_per_mwh;
    if (cheapest > mean(model.problem().prices.day_ahead.row(cell.t))) {
      model.equate(duties.down.called_mw[cell], 0);
    }
  }
}

void add_plant_headroom(Model& model, std::size_t index, const Switching* block) {
  const Devices& fleet = model.problem().fleet;
  const Generator& plant = fleet.generators[index];
  if (model.problem().capacity.empty()) return;
  for (const Cell cell : model.cells()) {
    const Expression up =
        model.offered(fleet.stores.size() + index, cell.t, &Readiness::free_up_mw);
    const Expression down =
        model.offered(fleet.stores.size() + index, cell.t, &Readiness::free_down_mw);
    const Expression on = block != nullptr ? block->on[cell] : Expression(1);
    const auto matters = [](const Expression& mw) { return !mw.terms.empty() || mw.constant > 0; };
    if (matters(up)) model.at_most(model.generated_mw(index, cell) + up, plant.size_mw * on);
    if (matters(down))
      model.at_most(plant.commitment.value_or(UnitCommitment()).min_mw * on + down,
                    model.generated_mw(index, cell));
  }
}

}  // namespace derfolio::cbc
