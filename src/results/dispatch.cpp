#include "results/dispatch.hpp"

#include <algorithm>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

Matrix in_all_scenarios(const std::vector<double>& by_step, const Window& window) {
  Matrix table(window.steps(), window.scenarios());
  for (std::size_t t = 0; t < table.rows(); ++t) std::ranges::fill(table.row(t), by_step[t]);
  return table;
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
  for (std::size_t i = 0; i < schedule.generated_mw.size(); ++i) {
    tracks.push_back(
        {window.fleet.generators[i].name + ".power_mw", "MW", schedule.generated_mw[i]});
  }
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
  return tracks;
}

}  // namespace derfolio
