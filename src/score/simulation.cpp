#include "score/simulation.hpp"

#include <cmath>
#include <utility>

#include "derfolio/market/ledger.hpp"
#include "derfolio/policy/strategies.hpp"
#include "derfolio/simulate/simulator.hpp"

namespace derfolio {
namespace {

/// The day's profit at the real prices, if a revision's forecasts had come true.
double profit_of(const Simulation& run, std::size_t window, const Position& sold,
                 Revision revision) {
  const Study& study = run.environment.study();
  Conditions conditions = run.environment.truth().conditions(window);
  const auto outputs =
      run.environment.updates().outputs(revision.round, conditions.steps, revision.measured);
  conditions.set_outputs(outputs);
  WhatIf what_if = run.what_if;
  what_if.capacity = false;
  const Problem problem = problem_of(study, run.portfolio, conditions, what_if);

  Schedule& schedule = revision.schedule;
  const std::vector<double> meant_mw = std::exchange(schedule.bid_mw, sold.bids_mw);
  schedule.trades.assign(sold.trades.begin(),
                         sold.trades.begin() + static_cast<std::ptrdiff_t>(revision.round));
  if (!revision.at_gate) {
    // What it means to trade later counts at the last auction's prices.
    Trade later{.price_eur_per_mwh = revision.round > 0
                                         ? schedule.trades.back().price_eur_per_mwh
                                         : conditions.steps.of(study.market.day_ahead.forecast)};
    for (std::size_t t = 0; t < meant_mw.size(); ++t)
      later.sold_mw.push_back(meant_mw[t] - schedule.position_mw(t));
    schedule.trades.push_back(std::move(later));
  }
  settle(problem, schedule);
  return profits(problem, schedule).front();
}

/// Each auction, and then the deliveries, earn what their revisions add to the day's profit.
std::vector<AuctionResult> auction_results(const Simulation& run, std::size_t window,
                                           const WindowResult& result,
                                           std::vector<Revision> revisions) {
  const Position& sold = result.position;
  std::vector<AuctionResult> auctions(sold.trades.size() + 1);
  for (std::size_t round = 0; round < auctions.size(); ++round) {
    for (const double mw : round == 0 ? sold.bids_mw : sold.trades[round - 1].sold_mw)
      (mw > 0 ? auctions[round].sold_mwh : auctions[round].bought_mwh) +=
          run.environment.study().grid.step_hours() * std::abs(mw);
  }
  auctions.push_back({.sold_mwh = result.surplus_mwh, .bought_mwh = result.shortfall_mwh});
  double profit_eur = 0;
  for (Revision& revision : revisions) {
    AuctionResult& earner = revision.at_gate ? auctions[revision.round] : auctions.back();
    const double before =
        std::exchange(profit_eur, profit_of(run, window, sold, std::move(revision)));
    earner.earned_eur += profit_eur - before;
  }
  return auctions;
}

}  // namespace

std::vector<WindowResult> run_simulation(const Environment& environment, const Portfolio& portfolio,
                                         StepRange windows, const Request& request,
                                         const Monitor& monitor,
                                         const std::function<void()>& progress) {
  const Study& study = environment.study();
  PolicyLog log;
  const Strategy strategy = make_strategy(
      environment.method(),
      {study, portfolio, request.solver.value_or(study.solver), request.sold, log, monitor});
  const Simulation run{environment, portfolio, strategy, windows, request.what_if};
  std::vector<WindowResult> results;
  const auto keep = [&](std::size_t window, Plan plan) {
    WindowResult& result = results.emplace_back(result_of(std::move(plan), request.detail()));
    result.notes = std::exchange(log.notes, {});
    if (!log.revisions.empty())
      result.auctions = auction_results(run, window, result, std::exchange(log.revisions, {}));
    if (progress) progress();
  };
  simulate(run, keep, monitor);
  return results;
}

}  // namespace derfolio
