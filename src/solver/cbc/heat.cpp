// The heat behind a generator: a demand that it serves, or a solar field that drives it.
#include <algorithm>
#include <cmath>

#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {
namespace {

/// The levels at which a heat store may end.
struct EndBand {
  double low_mwh;
  double high_mwh;
};

/// `inflow_mw` is after the losses of charging and discharging.
void add_heat_store(Model& model, std::size_t index, const HeatStore& store,
                    const Expressions& inflow_mw, const std::vector<EndBand>& end_by_scenario) {
  Expression before;
  for (const Cell cell : model.cells()) {
    if (cell.t == 0) before = model.problem().start_of_plant(index).heat.value();
    const bool last = cell.t + 1 == model.problem().steps() && !model.problem().elastic;
    const auto [low, high] = last ? end_by_scenario[cell.s] : EndBand{0, store.capacity_mwh};
    const Expression level = model.variable({"heat_level", index, cell}, low, high);
    model.equate(level, store.keep * before + model.step_hours() * inflow_mw[cell]);
    model.report(level, model.result().plants[index].heat_level_mwh, cell);
    before = level;
  }
}

/// The level at the end if all the sun that is yet to come goes into the store.
double fullest_end_mwh(Model& model, std::size_t index, const SolarField& field, std::size_t s) {
  const std::size_t first = model.past_steps();
  double level = first > 0 ? model.result().plants[index].heat_level_mwh(first - 1, s)
                           : model.problem().start_of_plant(index).heat.value();
  const double mwh_per_mw = model.step_hours() * field.charge.efficiency;
  for (std::size_t t = first; t < field.heat_mw.rows(); ++t) {
    level *= field.store.keep;
    const double mw = std::min({field.heat_mw(t, s), field.charge.max_mw,
                                (field.store.capacity_mwh - level) / mwh_per_mw});
    if (mw >= field.charge.min_mw) level += mwh_per_mw * mw;
  }
  return level;
}

/// The block's curve up to so much heat. A relaxation would gain from a part that is out of reach.
std::vector<SolarField::Point> curve_up_to(std::vector<SolarField::Point> curve, double heat_mw) {
  while (curve.size() > 1 && curve.back().heat_mw > heat_mw) {
    const SolarField::Point top = curve.back();
    curve.pop_back();
    const SolarField::Point below = curve.back();
    const double share = (heat_mw - below.heat_mw) / (top.heat_mw - below.heat_mw);
    if (share > 0) curve.push_back({heat_mw, std::lerp(below.power_mw, top.power_mw, share)});
  }
  return curve;
}

/// The heat that the block takes for its power. A stretch of its curve opens when the last is full.
Expression block_heat_mw(Model& model, std::size_t index, const SolarField& field, Cell cell,
                         const Expression& on) {
  const auto curve =
      curve_up_to(field.block, field.heat_mw(cell.t, cell.s) + field.discharge.max_mw);
  Expression heat = curve.front().heat_mw * on;
  Expression power = curve.front().power_mw * on;
  Expression open = on;
  for (std::size_t k = 1; k < curve.size(); ++k) {
    const Expression fill = model.variable({"fill", index, cell}, 0, 1);
    model.at_most(fill, open);
    heat += (curve[k].heat_mw - curve[k - 1].heat_mw) * fill;
    power += (curve[k].power_mw - curve[k - 1].power_mw) * fill;
    if (k + 1 == curve.size()) break;
    open = model.binary({"full", index, cell}, Rank::level);
    model.at_most(open, fill);
  }
  model.equate(power, model.generated_mw(index, cell));
  return heat;
}

/// The flows into the store and out of it.
std::pair<Expression, Expression> add_pipes(Model& model, std::size_t index,
                                            const SolarField& field, Cell cell) {
  const double most_in = std::min(field.charge.max_mw, field.heat_mw(cell.t, cell.s));
  const Expression in = model.variable({"heat_charge", index, cell}, 0, most_in);
  const Expression out = model.variable({"heat_discharge", index, cell}, 0, field.discharge.max_mw);
  model.either({"heat_charges", index, cell}, {in, most_in}, {out, field.discharge.max_mw});
  const auto keep_minimum = [&](const Expression& flow, const SolarField::Pipe& pipe) {
    if (pipe.min_mw <= 0) return;
    const Expression flows = model.binary({"heat_flows", index, cell}, Rank::direction);
    model.at_most(pipe.min_mw * flows, flow);
    model.at_most(flow, pipe.max_mw * flows);
  };
  keep_minimum(in, field.charge);
  keep_minimum(out, field.discharge);
  model.report(in, model.result().plants[index].heat_charge_mw, cell);
  model.report(out, model.result().plants[index].heat_discharge_mw, cell);
  return {in, out};
}

}  // namespace

void add_heat_supply(Model& model, std::size_t index) {
  const Generator& plant = model.problem().fleet.generators[index];
  const HeatSupply& heat = plant.heat.value();
  Expressions inflow_mw(model.problem());
  for (const Cell cell : model.cells()) {
    const Expression boiler = model.variable({"boiler", index, cell}, 0, heat.boiler_mw);
    const Expression left_mw = heat.demand_mw[cell.t] - boiler;
    inflow_mw[cell] = heat.heat_per_power * model.generated_mw(index, cell) - left_mw +
                      model.lack(Need::heat, plant.name, cell);
    model.earn(cell.s, model.step_hours() * heat.boiler_eur_per_mwh[cell.t] * left_mw);
    model.report(boiler, model.result().plants[index].boiler_mw, cell);
  }
  const EndBand end{heat.store.start_mwh, heat.store.start_mwh};
  add_heat_store(model, index, heat.store, inflow_mw,
                 std::vector(model.problem().scenarios(), end));
}

void add_solar_field(Model& model, std::size_t index, const Switching& block) {
  const SolarField& field = model.problem().fleet.generators[index].solar.value();
  std::vector<EndBand> ends;
  for (std::size_t s = 0; s < model.problem().scenarios(); ++s) {
    ends.push_back(
        {std::min(field.end_low_mwh, fullest_end_mwh(model, index, field, s)), field.end_high_mwh});
  }
  Expressions inflow_mw(model.problem());
  for (const Cell cell : model.cells()) {
    const Expression sun = model.variable({"field", index, cell}, 0, field.heat_mw(cell.t, cell.s));
    const auto [in, out] = add_pipes(model, index, field, cell);
    inflow_mw[cell] = field.charge.efficiency * in - 1 / field.discharge.efficiency * out;
    // Whole states imply these two. They keep a block that is half on from taking all the heat.
    model.at_most(out, field.discharge.max_mw * block.on[cell]);
    model.at_most(sun - in, field.heat_mw(cell.t, cell.s) * block.on[cell]);
    model.equate(sun + out - in,
                 block_heat_mw(model, index, field, cell, block.on[cell]) +
                     field.start_loss_mwh / model.step_hours() * block.starts[cell]);
    model.report(sun, model.result().plants[index].field_mw, cell);
  }
  add_heat_store(model, index, field.store, inflow_mw, ends);
}

}  // namespace derfolio::cbc
