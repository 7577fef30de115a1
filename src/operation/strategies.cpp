#include "operation/strategies.hpp"

#include <array>
#include <utility>

#include "derfolio/core/statistics.hpp"

namespace derfolio {

std::unique_ptr<Strategy> make_strategy(StrategyKind kind, const Marketplace& marketplace) {
  constexpr std::array makers{make_forecast_strategy, make_stochastic_strategy,
                              make_greedy_strategy};
  return makers.at(static_cast<std::size_t>(kind))(marketplace);
}

WindowResult result_of(Plan plan, const Request& request) {
  const auto& [window, schedule] = plan;
  const double mean_hours = window.prices.step_hours / static_cast<double>(window.scenarios());
  WindowResult result{.profits_eur = profits(window, schedule),
                      .bids_mw = schedule.bid_mw,
                      .surplus_mwh = mean_hours * sum(schedule.surplus_mw.values()),
                      .shortfall_mwh = mean_hours * sum(schedule.shortfall_mw.values())};
  for (std::size_t i = 0; i < window.fleet.stores.size(); ++i) {
    result.discharged_mwh[window.fleet.stores[i].name] =
        mean_hours * sum(schedule.stores[i].discharge_mw.values());
  }
  if (request.accounts) result.accounts = accounts_of(window, schedule);
  if (request.plan) result.plan = std::move(plan);
  return result;
}

}  // namespace derfolio
