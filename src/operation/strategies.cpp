#include "operation/strategies.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/delivery.hpp"
#include "derfolio/model/congestion.hpp"

namespace derfolio {
namespace {

BranchUse use_of(const Branch& branch) {
  constexpr double full = 1 - 1e-5;
  const Matrix& flow = branch.flow_mw;
  BranchUse use{branch.name};
  for (std::size_t t = 0; t < flow.rows(); ++t) {
    for (std::size_t s = 0; s < flow.cols(); ++s) {
      const double loading = branch.loading(t, s);
      if (loading >= full) use.binding_steps += 1 / static_cast<double>(flow.cols());
      use.note_flow(flow(t, s), loading);
    }
  }
  return use;
}

}  // namespace

std::unique_ptr<Strategy> make_strategy(StrategyKind kind, const ScenarioSet& scenario_set) {
  constexpr std::array makers{make_forecast_strategy, make_stochastic_strategy,
                              make_greedy_strategy, make_self_consumption_strategy,
                              make_intraday_strategy};
  if (kind == StrategyKind::stochastic && scenario_set.study().operation.rolling)
    return make_rolling_strategy(scenario_set);
  return makers.at(static_cast<std::size_t>(kind))(scenario_set);
}

Problem program_of(const ScenarioSet& scenario_set, const Portfolio& portfolio, std::size_t window,
                   const Request& request) {
  Problem program = scenario_set.window(window, portfolio);
  if (!request.reserve) program.reserve = {};
  if (!request.pledges.empty()) program.pledges = request.pledges[window];
  for (std::size_t i = 0; Demand & demand : program.fleet.demands) {
    if (request.default_profiles) demand.chosen = 0;
    if (program.pledges) demand.chosen = program.pledges->profiles.at(i++);
  }
  if (!request.bids_mw.empty()) {
    const auto bids =
        request.bids_mw.subspan(scenario_set.study().grid.windows()[window].first, program.steps());
    program.fleet.bid_low_mw = program.fleet.bid_high_mw = {bids.begin(), bids.end()};
    program.risk.beta = 0;  // Once the bids stand, each scenario simply does its best.
  }
  return program;
}

WindowResult result_of(Problem window, WindowSolution solution, const Request& request) {
  Pledges pledges = check_delivery(window, solution.schedule);
  WindowResult result = result_of({std::move(window), std::move(solution.schedule)}, request);
  pledges.profiles = std::move(result.pledges.profiles);
  result.pledges = std::move(pledges);
  if (std::isfinite(solution.bound_eur))
    result.bounds = {.relaxed_eur = solution.relaxed_bound_eur, .best_eur = solution.bound_eur};
  result.fell_back = solution.fell_back;
  result.hit_node_limit = solution.hit_node_limit;
  return result;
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
  for (std::size_t i = 0; i < window.fleet.meters.size(); ++i)
    result.households[window.fleet.meters[i].name] = tally_of(window, schedule, i);
  for (const DemandDispatch& demand : schedule.demands)
    result.pledges.profiles.push_back(demand.chosen());
  if (request.accounts) {
    result.accounts = accounts_of(window, schedule);
    for (const Branch& branch : branches_of(window, schedule))
      result.branches.push_back(use_of(branch));
  }
  if (request.plan) result.plan = std::move(plan);
  return result;
}

}  // namespace derfolio
