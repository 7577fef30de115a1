#include "results/dispatch.hpp"

#include <algorithm>

#include "derfolio/core/statistics.hpp"

namespace derfolio {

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
    Matrix price(window.steps(), window.scenarios());
    for (std::size_t t = 0; t < price.rows(); ++t)
      std::ranges::fill(price.row(t), trade.price_eur_per_mwh[t]);
    tracks.push_back({name + "_eur_per_mwh", "EUR/MWh", price});
    tracks.push_back({name + "_offered_mw", "MW", trade.offered_mw});
    tracks.push_back({name + "_accepted_mw", "MW", trade.accepted_mw});
    tracks.push_back({name + "_called_mw", "MW", trade.called_mw});
  }
  for (std::size_t i = 0; i < schedule.generated_mw.size(); ++i) {
    tracks.push_back(
        {window.fleet.generators[i].name + ".power_mw", "MW", schedule.generated_mw[i]});
  }
  for (std::size_t i = 0; i < schedule.stores.size(); ++i) {
    const std::string& name = window.fleet.stores[i].name;
    tracks.push_back({name + ".charge_mw", "MW", schedule.stores[i].charge_mw});
    tracks.push_back({name + ".discharge_mw", "MW", schedule.stores[i].discharge_mw});
    tracks.push_back({name + ".level_mwh", "MWh", schedule.stores[i].level_mwh});
  }
  return tracks;
}

}  // namespace derfolio
