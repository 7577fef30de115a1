#include "simulate/deliver_plants.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio {
namespace {

using BlockAxis = double SolarField::Point::*;

/// Reads the power block's curve from one of its axes to the other.
double on_block_curve(const SolarField& field, BlockAxis from, BlockAxis to, double value) {
  const auto above = std::ranges::lower_bound(field.block, value, {}, from);
  if (above == field.block.begin()) return field.block.front().*to;
  if (above == field.block.end()) return field.block.back().*to;
  const SolarField::Point& below = above[-1];
  return std::lerp(below.*to, (*above).*to, (value - below.*from) / ((*above).*from - below.*from));
}

/// The most that the store can give the block in a step.
double most_discharged_mw(const SolarField& field, Mwh level, double dt) {
  return std::min(field.discharge.max_mw,
                  field.store.keep * level.value() * field.discharge.efficiency / dt);
}

bool must_stay(const UnitCommitment& rules, const PlantState::Commitment& before) {
  if (!before.on) return before.steps_since_switch < rules.min_down_steps;
  return before.steps_since_switch < rules.min_up_steps ||
         before.power.value() > std::max(rules.ramps.down_mw, rules.min_mw) + solver_trace;
}

PowerRange ramp_range(const Generator& plant, const UnitCommitment& rules,
                      const PlantState::Commitment& before) {
  const auto [up, down] = rules.ramps;
  const double was = before.power.value();
  const double highest = before.on ? was + up : std::max(up, rules.min_mw);
  return {Mw(std::max(rules.min_mw, was - down)), Mw(std::min(plant.size_mw, highest))};
}

void switch_off(PlantDispatch& dispatch, Cell cell, double& power_mw) {
  power_mw = 0;
  cell.of(dispatch.on) = 0;
}

void balance_heat_supply(const HeatSupply& heat, Schedule& schedule, const PlantStep& step,
                         double dt) {
  const auto& [index, cell, before] = step;
  PlantDispatch& dispatch = schedule.plants[index];
  double& boiler = cell.of(dispatch.boiler_mw);
  const double without_boiler =
      heat.store.keep * before.heat.value() +
      dt * (heat.heat_per_power * cell.of(schedule.generated_mw[index]) - heat.demand_mw[cell.t]);
  const double least = -without_boiler / dt;
  boiler = std::clamp(boiler, least, least + heat.store.capacity_mwh / dt);
  if (boiler > heat.boiler_mw + solver_trace)
    leave_unserved(schedule, cell, Mw(boiler - heat.boiler_mw));
  boiler = std::clamp(boiler, 0.0, heat.boiler_mw);
  // Heat that a plant is forced to make beyond a full store is lost.
  cell.of(dispatch.heat_level_mwh) =
      std::clamp(without_boiler + dt * boiler, 0.0, heat.store.capacity_mwh);
}

// The store takes the difference between the sun and the block, as near to its set point as it can.
void balance_solar_field(const SolarField& field, Schedule& schedule, const PlantStep& step,
                         double dt) {
  const auto& [index, cell, before] = step;
  PlantDispatch& dispatch = schedule.plants[index];
  using Point = SolarField::Point;
  const double power = cell.of(schedule.generated_mw[index]);
  const double needed =
      cell.of(dispatch.on) * on_block_curve(field, &Point::power_mw, &Point::heat_mw, power) +
      cell.of(dispatch.starts) * field.start_loss_mwh / dt;
  const double kept = field.store.keep * before.heat.value();
  double& in = cell.of(dispatch.heat_charge_mw);
  double& out = cell.of(dispatch.heat_discharge_mw);
  const double room = (field.store.capacity_mwh - kept) / (dt * field.charge.efficiency);
  const double least = -std::min(needed, most_discharged_mw(field, before.heat, dt));
  const double net = std::max(least, std::min({in - out, room, cell.of(field.heat_mw) - needed}));
  if (std::abs(in - out - net) > solver_trace) {
    in = net >= field.charge.min_mw ? net : 0;
    out = std::max(0.0, -net);
  }
  cell.of(dispatch.field_mw) = std::max(0.0, needed + in - out);
  const double level =
      kept + dt * (field.charge.efficiency * in - out / field.discharge.efficiency);
  cell.of(dispatch.heat_level_mwh) = std::clamp(level, 0.0, field.store.capacity_mwh);
}

}  // namespace

Mw running_power(const Generator& plant, Mw most) {
  double mw = most.value();
  if (!plant.stepless && !plant.follows_host()) {
    const std::size_t level = plant.nearest_level(mw);
    mw = plant.power_mw(plant.power_mw(level) > mw + solver_trace ? level - 1 : level);
  }
  return plant.commitment && mw < plant.commitment->min_mw - solver_trace ? Mw() : Mw(mw);
}

void limit_plant(const Problem& truth, Schedule& schedule, const PlantStep& step) {
  const auto& [index, cell, before] = step;
  const Generator& plant = truth.fleet.generators[index];
  if (!plant.commitment || schedule.relaxed) return;
  PlantDispatch& dispatch = schedule.plants[index];
  double& power = cell.of(schedule.generated_mw[index]);
  double& on = cell.of(dispatch.on) = std::round(cell.of(dispatch.on));
  if (const auto& was = before.commitment) {
    if (must_stay(*plant.commitment, *was)) on = was->on ? 1 : 0;
    const Mw possible = on > 0 ? ramp_range(plant, *plant.commitment, *was).clamp(Mw(power)) : Mw();
    if (std::abs(possible.value() - power) > solver_trace)
      power = running_power(plant, possible).value();
  }
  if (!plant.solar || on == 0) return;
  const SolarField& field = *plant.solar;
  const double dt = truth.prices.step_hours;
  const bool starts = before.commitment && !before.commitment->on;
  const double heat_mw = cell.of(field.heat_mw) + most_discharged_mw(field, before.heat, dt) -
                         (starts ? field.start_loss_mwh / dt : 0);
  if (heat_mw < field.block.front().heat_mw - solver_trace)
    return switch_off(dispatch, cell, power);
  using Point = SolarField::Point;
  power = std::min(
      power, on_block_curve(field, &Point::heat_mw, &Point::power_mw, heat_mw + solver_trace));
}

void complete_plant(const Problem& truth, Schedule& schedule, const PlantStep& step) {
  const auto& [index, cell, before] = step;
  const Generator& plant = truth.fleet.generators[index];
  PlantDispatch& dispatch = schedule.plants[index];
  if (plant.commitment && !schedule.relaxed) {
    double& power = cell.of(schedule.generated_mw[index]);
    if (power < plant.commitment->min_mw - solver_trace) switch_off(dispatch, cell, power);
    if (const auto& was = before.commitment) {
      const double change = cell.of(dispatch.on) - (was->on ? 1 : 0);
      cell.of(dispatch.starts) = std::max(0.0, change);
      cell.of(dispatch.stops) = std::max(0.0, -change);
    }
  }
  if (plant.heat) balance_heat_supply(*plant.heat, schedule, step, truth.prices.step_hours);
  if (plant.solar) balance_solar_field(*plant.solar, schedule, step, truth.prices.step_hours);
}

}  // namespace derfolio
