#include "results/dispatch.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/model/congestion.hpp"

namespace derfolio {
namespace {

Matrix in_all_scenarios(const std::vector<double>& by_step, const Problem& window) {
  Matrix table(window.steps(), window.scenarios());
  for (std::size_t t = 0; t < table.rows(); ++t) std::ranges::fill(table.row(t), by_step[t]);
  return table;
}

void add_plant_tracks(const Plan& plan, std::size_t index, std::vector<Track>& tracks) {
  const Generator& plant = plan.window.fleet.generators[index];
  const auto add = [&](const char* key, const char* unit, const Matrix& values) {
    if (!values.empty()) tracks.push_back({plant.name + "." + key, unit, values});
  };
  add("power_mw", "MW", plan.schedule.generated_mw[index]);
  if (plan.schedule.plants.empty()) return;
  const PlantDispatch& dispatch = plan.schedule.plants[index];
  add("on", "1", dispatch.on);
  if (plant.heat) add("heat_demand_mw", "MW", in_all_scenarios(plant.heat->demand_mw, plan.window));
  add("boiler_mw", "MW", dispatch.boiler_mw);
  if (plant.solar) add("sun_mw", "MW", plant.solar->heat_mw);
  add("field_mw", "MW", dispatch.field_mw);
  add("heat_charge_mw", "MW", dispatch.heat_charge_mw);
  add("heat_discharge_mw", "MW", dispatch.heat_discharge_mw);
  add("heat_level_mwh", "MWh", dispatch.heat_level_mwh);
}

void add_demand_tracks(const Plan& plan, std::vector<Track>& tracks) {
  const auto& [window, schedule] = plan;
  for (std::size_t i = 0; i < schedule.demands.size(); ++i) {
    const Demand& demand = window.fleet.demands[i];
    const std::size_t chosen = schedule.demands[i].chosen();
    tracks.push_back({demand.name + ".profile", "position from 1",
                      Matrix(window.steps(), window.scenarios(), static_cast<double>(chosen + 1))});
    tracks.push_back({demand.name + ".profile_mw", "MW",
                      in_all_scenarios(demand.profiles[chosen].load_mw, window)});
    tracks.push_back({demand.name + ".load_mw", "MW", schedule.demands[i].load_mw});
  }
}

/// Of all providers together.
void add_capacity_tracks(const Plan& plan, std::vector<Track>& tracks) {
  const Problem& window = plan.window;
  const Schedule& schedule = plan.schedule;
  for (std::size_t p = 0; p < schedule.capacity.size(); ++p) {
    const CapacityProduct& market = window.capacity[p];
    const CapacityTrade& trade = schedule.capacity[p];
    const auto add = [&](const char* key, const char* unit, auto of_step) {
      std::vector<double> values(window.steps());
      for (std::size_t t = 0; t < values.size(); ++t) values[t] = of_step(t);
      tracks.push_back({market.name + key, unit, in_all_scenarios(values, window)});
    };
    const auto held = [&](std::size_t t) { return sum(trade.held_mw.row(t)); };
    add(".price_eur_per_mw_hour", "EUR/MW/h",
        [&](std::size_t t) { return market.price_eur_per_mw_hour[t]; });
    if (market.up) add(".held_up_mw", "MW", held);
    if (market.down) add(".held_down_mw", "MW", held);
    add(".called_mw", "MW", [&](std::size_t t) {
      return held(t) * (market.called_up[t] - market.called_down[t]) -
             sum(trade.missing_up_mw.row(t)) + sum(trade.missing_down_mw.row(t));
    });
  }
}

void add_market_tracks(const Plan& plan, std::vector<Track>& tracks) {
  const auto& [window, schedule] = plan;
  for (const Trade& trade : schedule.trades) {
    Matrix price = in_all_scenarios(trade.price_eur_per_mwh, window);
    std::ranges::fill(price.row(0, trade.first_step), std::numeric_limits<double>::quiet_NaN());
    tracks.push_back({trade.name + ".bid_mw", "MW", in_all_scenarios(trade.sold_mw, window)});
    tracks.push_back({trade.name + ".price_eur_per_mwh", "EUR/MWh", std::move(price)});
  }
  for (const Branch& branch : branches_of(window, schedule)) {
    Matrix loading(window.steps(), window.scenarios());
    for (std::size_t t = 0; t < loading.rows(); ++t) {
      for (std::size_t s = 0; s < loading.cols(); ++s) loading(t, s) = branch.loading(t, s);
    }
    tracks.push_back({branch.name + ".flow_mw", "MW", branch.flow_mw});
    tracks.push_back({branch.name + ".loading", "1", std::move(loading)});
  }
}

}  // namespace

std::vector<Track> tracks_of(const Plan& plan) {
  const auto& [window, schedule] = plan;
  Matrix curtailed(window.steps(), window.scenarios());
  for (const Matrix& part : schedule.curtailed_mw) add_scaled(curtailed.values(), 1, part.values());

  std::vector<Track> tracks{{"price_eur_per_mwh", "EUR/MWh", window.prices.day_ahead},
                            {"output_mw", "MW", window.fleet.output_mw},
                            {"curtailed_mw", "MW", curtailed},
                            {"surplus_mw", "MW", schedule.surplus_mw},
                            {"shortfall_mw", "MW", schedule.shortfall_mw}};
  for (const ReserveTrade& trade : schedule.reserve) {
    const std::string name = products.at(trade.product).name;
    tracks.push_back(
        {name + "_eur_per_mwh", "EUR/MWh", in_all_scenarios(trade.price_eur_per_mwh, window)});
    tracks.push_back({name + "_offered_mw", "MW", trade.offered_mw});
    tracks.push_back({name + "_accepted_mw", "MW", trade.accepted_mw});
    tracks.push_back({name + "_called_mw", "MW", trade.called_mw});
    if (!trade.undelivered_mw.empty())
      tracks.push_back({name + "_undelivered_mw", "MW", trade.undelivered_mw});
  }
  if (!schedule.baseline_mw.empty()) tracks.push_back({"baseline_mw", "MW", schedule.baseline_mw});
  for (std::size_t i = 0; i < schedule.generated_mw.size(); ++i) add_plant_tracks(plan, i, tracks);
  for (std::size_t i = 0; i < schedule.stores.size(); ++i) {
    const std::string& name = window.fleet.stores[i].name;
    tracks.push_back({name + ".charge_mw", "MW", schedule.stores[i].charge_mw});
    tracks.push_back({name + ".discharge_mw", "MW", schedule.stores[i].discharge_mw});
    tracks.push_back({name + ".level_mwh", "MWh", schedule.stores[i].level_mwh});
    for (std::size_t k = 0; k < schedule.meters.size(); ++k) {
      const Meter& meter = window.fleet.meters[k];
      if (meter.store != i) continue;
      tracks.push_back({name + ".load_mw", "MW", meter.load_mw});
      tracks.push_back({name + ".pv_mw", "MW", meter.pv_mw});
      tracks.push_back({name + ".bought_mw", "MW", schedule.meters[k].bought_mw});
      tracks.push_back({name + ".sold_mw", "MW", schedule.meters[k].sold_mw});
    }
  }
  add_demand_tracks(plan, tracks);
  add_capacity_tracks(plan, tracks);
  add_market_tracks(plan, tracks);
  return tracks;
}

}  // namespace derfolio
