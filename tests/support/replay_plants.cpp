#include <algorithm>
#include <cmath>
#include <limits>

#include "support/replay_parts.hpp"

namespace derfolio::test {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

/// Whether a plant ran before the first step, and at what power. A minimum time that is carried
/// into the window is checked here.
std::pair<bool, double> state_before(ReplayCursor at, std::size_t index) {
  const UnitCommitment& rules = at.window.fleet.generators[index].commitment.value();
  const Matrix& on = at.schedule.plants[index].on;
  const Matrix& power = at.schedule.generated_mw[index];
  if (const auto carried =
          at.window.start ? at.window.start->plants[index].commitment : std::nullopt) {
    const std::size_t least = carried->on ? rules.min_up_steps : rules.min_down_steps;
    for (at.t = 0; at.t < on.rows() && at.t + carried->steps_since_switch < least; ++at.t)
      at.within("switch within a minimum time", (at.now(on) > 0.5) == carried->on ? 0 : 1, 0, 0);
    return {carried->on, carried->power.value()};
  }
  if (rules.initial_mw) return {*rules.initial_mw > 0, *rules.initial_mw};
  at.t = at.window.start ? 0 : on.rows() - 1;
  return {at.now(on) > 0.5, at.now(power)};
}

double replay_commitment(ReplayCursor at, std::size_t index) {
  const Generator& plant = at.window.fleet.generators[index];
  const UnitCommitment& rules = plant.commitment.value();
  const PlantDispatch& dispatch = at.schedule.plants[index];
  const Matrix& power = at.schedule.generated_mw[index];
  const std::size_t steps = power.rows();
  const auto is_on = [&](std::size_t t) { return dispatch.on(t % steps, at.s) > 0.5; };
  double eur = 0;
  auto [was_on, before] = state_before(at, index);
  const bool is_cyclic = !rules.initial_mw && !at.window.start;
  for (at.t = 0; at.t < steps; ++at.t) {
    const bool on = is_on(at.t);
    const double state = on ? 1 : 0;
    const double mw =
        at.within("committed power", at.now(power), state * rules.min_mw, state * plant.size_mw);
    const double starts = on && !was_on ? 1 : 0;
    const double stops = was_on && !on ? 1 : 0;
    at.within("state", at.now(dispatch.on), state, state);
    at.within("start", at.now(dispatch.starts), starts, starts);
    at.within("stop", at.now(dispatch.stops), stops, stops);
    at.within("ramp", mw - before, -std::max(rules.ramps.down_mw, stops * rules.min_mw),
              std::max(rules.ramps.up_mw, starts * rules.min_mw));
    const std::size_t least = on ? rules.min_up_steps : rules.min_down_steps;
    const std::size_t end = std::min(at.t + least, is_cyclic ? at.t + steps : steps);
    for (std::size_t t = at.t; on != was_on && t < end; ++t)
      at.within(on ? "up time" : "down time", is_on(t) ? 1 : 0, state, state);
    eur -= starts * rules.start_eur + stops * rules.stop_eur;
    before = mw;
    was_on = on;
  }
  return eur;
}

double replay_heat(ReplayCursor at, std::size_t index) {
  const HeatSupply& heat = at.window.fleet.generators[index].heat.value();
  const PlantDispatch& dispatch = at.schedule.plants[index];
  const double dt = at.window.prices.step_hours;
  double level =
      at.window.start ? at.window.start->plants[index].heat.value() : heat.store.start_mwh;
  double eur = 0;
  for (at.t = 0; at.t < heat.demand_mw.size(); ++at.t) {
    const double boiler = at.within("boiler", at.now(dispatch.boiler_mw), 0, heat.boiler_mw);
    const double made = heat.heat_per_power * at.now(at.schedule.generated_mw[index]) + boiler;
    level = heat.store.keep * level + dt * (made - heat.demand_mw[at.t]);
    at.within("heat level", level, 0, heat.store.capacity_mwh);
    at.within("stated heat level", at.now(dispatch.heat_level_mwh), level, level);
    eur += dt * heat.boiler_eur_per_mwh[at.t] * (heat.demand_mw[at.t] - boiler);
  }
  if (!at.window.start)
    at.within("heat at the end", level, heat.store.start_mwh, heat.store.start_mwh);
  return eur;
}

double heat_for(const std::vector<SolarField::Point>& block, double power_mw) {
  std::size_t k = 1;
  while (k + 1 < block.size() && block[k].power_mw < power_mw) ++k;
  if (k == block.size()) return block[0].heat_mw;
  return std::lerp(
      block[k - 1].heat_mw, block[k].heat_mw,
      (power_mw - block[k - 1].power_mw) / (block[k].power_mw - block[k - 1].power_mw));
}

void replay_solar(ReplayCursor at, std::size_t index) {
  const SolarField& field = at.window.fleet.generators[index].solar.value();
  const PlantDispatch& dispatch = at.schedule.plants[index];
  const double dt = at.window.prices.step_hours;
  const auto piped = [&](const char* what, const Matrix& flow, const SolarField::Pipe& pipe) {
    return at.within(what, at.now(flow), at.now(flow) > 1e-6 ? pipe.min_mw : 0, pipe.max_mw);
  };
  const auto& trades = at.schedule.trades;
  const std::size_t last_plan =
      trades.empty() ? at.window.past.value_or(Past()).steps : trades.back().first_step;
  double level =
      at.window.start ? at.window.start->plants[index].heat.value() : field.store.start_mwh;
  double fullest = level;
  for (at.t = 0; at.t < field.heat_mw.rows(); ++at.t) {
    const double sun = at.within("field", at.now(dispatch.field_mw), 0, at.now(field.heat_mw));
    const double in = piped("heat charge", dispatch.heat_charge_mw, field.charge);
    const double out = piped("heat discharge", dispatch.heat_discharge_mw, field.discharge);
    at.within("heat in both directions", std::min(in, out), 0, 0);
    const double taken =
        at.now(dispatch.on) * heat_for(field.block, at.now(at.schedule.generated_mw[index]));
    at.within("block", sun + out - in - at.now(dispatch.starts) * field.start_loss_mwh / dt, taken,
              taken, 1e-5);
    level = field.store.keep * level +
            dt * (field.charge.efficiency * in - out / field.discharge.efficiency);
    at.within("solar level", level, 0, field.store.capacity_mwh, 1e-5);
    at.within("stated solar level", at.now(dispatch.heat_level_mwh), level, level, 1e-5);

    fullest *= field.store.keep;
    const double most = std::min(
        dt * field.charge.efficiency * std::min(at.now(field.heat_mw), field.charge.max_mw),
        field.store.capacity_mwh - fullest);
    if (most >= dt * field.charge.efficiency * field.charge.min_mw) fullest += most;
    if (at.t < last_plan) fullest = level;
  }
  if (!at.window.start)
    at.within("end band", level, std::min(field.end_low_mwh, fullest), field.end_high_mwh, 1e-5);
}

}  // namespace

double replay_plants(ReplayCursor at) {
  double eur = 0;
  for (std::size_t i = 0; const Generator& plant : at.window.fleet.generators) {
    if (plant.commitment) eur += replay_commitment(at, i);
    if (plant.heat) eur += replay_heat(at, i);
    if (plant.solar) replay_solar(at, i);
    ++i;
  }
  return eur;
}

double replay_demands(ReplayCursor at) {
  const double dt = at.window.prices.step_hours;
  double eur = 0;
  for (std::size_t i = 0; const Demand& demand : at.window.fleet.demands) {
    const auto& [weights, load] = at.schedule.demands[i++];
    const auto chosen =
        static_cast<std::size_t>(std::ranges::max_element(weights) - weights.begin());
    for (std::size_t p = 0; p < weights.size(); ++p)
      at.within("choice of a profile", weights[p] - (p == demand.chosen.value_or(chosen) ? 1 : 0),
                0, 0);
    const Demand::Profile& profile = demand.profiles[chosen];
    double mwh = 0;
    for (at.t = 0; at.t < load.rows(); ++at.t) {
      const double planned = profile.load_mw[at.t];
      const double mw = at.within("load", at.now(load), planned * (1 - demand.tolerance_down),
                                  planned * (1 + demand.tolerance_up));
      mwh += dt * mw;
      eur += dt * mw * demand.tariff_eur_per_mwh[at.t];
      if (at.t == 0) continue;
      const double own = planned - profile.load_mw[at.t - 1];
      at.within("change of load", mw - load(at.t - 1, at.s), std::min(own, -demand.ramps.down_mw),
                std::max(own, demand.ramps.up_mw));
    }
    at.within("daily energy", mwh, profile.min_mwh, endless);
    eur -= profile.price_eur;
  }
  return eur;
}

void replay_past(const ReplayCursor& at) {
  if (at.t >= at.window.past.value_or(Past()).steps) return;
  const Schedule& was = *at.window.past.value().schedule;
  const Schedule& is = at.schedule;
  const auto same = [&](const Matrix& now, const Matrix& then) {
    if (!now.empty()) at.within("change of the past", at.now(now) - at.now(then), 0, 0);
  };
  for (std::size_t i = 0; i < is.curtailed_mw.size(); ++i)
    same(is.curtailed_mw[i], was.curtailed_mw[i]);
  for (std::size_t i = 0; i < is.generated_mw.size(); ++i)
    same(is.generated_mw[i], was.generated_mw[i]);
  for (std::size_t i = 0; i < is.stores.size(); ++i)
    same(is.stores[i].level_mwh, was.stores[i].level_mwh);
  for (std::size_t i = 0; i < is.demands.size(); ++i)
    same(is.demands[i].load_mw, was.demands[i].load_mw);
  for (std::size_t i = 0; i < is.plants.size(); ++i) {
    same(is.plants[i].on, was.plants[i].on);
    same(is.plants[i].heat_level_mwh, was.plants[i].heat_level_mwh);
  }
}

}  // namespace derfolio::test
