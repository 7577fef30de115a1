// Each auction is the day's window again, with its own prices and the whole position as its bid.
// That differs from the auction's earnings by a constant: the worth of what was sold before.
#include "operation/intraday/trading_day.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "operation/strategies.hpp"

namespace derfolio::intraday {
namespace {

/// Any spread makes an open step sell just what it plans to deliver.
constexpr double least_spread_eur_per_mwh = 1;

}  // namespace

TradingDay::TradingDay(const Briefings& briefings, const Portfolio& portfolio, std::size_t window,
                       const Request& request, std::optional<GridLimit> share)
    : briefings_(&briefings),
      portfolio_(&portfolio),
      window_(window),
      request_(&request),
      share_(share) {}

Problem TradingDay::assets(const ScenarioSet& known) const {
  Problem window =
      program_of(known, *portfolio_, window_, {.default_profiles = request_->default_profiles});
  window.risk.beta = 0;
  if (share_) {
    window.limit = share_;
    window.grid = {};
  }
  return window;
}

Problem TradingDay::program(const ScenarioSet& known, std::size_t round, std::size_t open) const {
  const Study& study = briefings_->study();
  const std::size_t first = study.grid.windows()[window_].first;
  Problem window = assets(known);
  for (std::size_t t = 0; t < window.steps(); ++t) {
    const double price = briefings_->price_eur_per_mwh(round)[first + t];
    const double spread =
        std::max(least_spread_eur_per_mwh, study.market.spread_eur_per_mwh[first + t]);
    window.prices.day_ahead(t, 0) = price;
    window.prices.surplus(t, 0) = price - spread;
    window.prices.shortfall(t, 0) = price + spread;
    if (t < open)
      window.fleet.bid_low_mw[t] = window.fleet.bid_high_mw[t] = plan_.schedule.position_mw(t);
  }
  for (std::size_t i = 0; i < plan_.schedule.demands.size(); ++i)
    window.fleet.demands[i].chosen = plan_.schedule.demands[i].chosen();
  window.past = {briefings_->first_step(round, window_),
                 std::make_shared<Schedule>(plan_.schedule)};
  return window;
}

Problem TradingDay::day_ahead_program() const {
  Problem window = program(briefings_->bidding(0), 0, 0);
  for (Demand& demand : window.fleet.demands) demand.tolerance_down = demand.tolerance_up = 0;
  return window;
}

std::vector<double> TradingDay::redispatch(const Problem& program, const Monitor& monitor) {
  WindowSolution solution =
      solve(program, request_->solver.value_or(briefings_->study().solver), monitor);
  hit_node_limit_ = hit_node_limit_ || solution.hit_node_limit;
  auto position = std::exchange(solution.schedule.bid_mw, std::move(plan_.schedule.bid_mw));
  solution.schedule.trades = std::move(plan_.schedule.trades);
  plan_.schedule = std::move(solution.schedule);
  return position;
}

double TradingDay::book(const ScenarioSet& known) {
  plan_.window = assets(known);
  settle(plan_.window, plan_.schedule);
  const double before = std::exchange(profit_eur_, profits(plan_.window, plan_.schedule).front());
  return profit_eur_ - before;
}

AuctionResult TradingDay::trade(std::size_t round, const Monitor& monitor) {
  const Study& study = briefings_->study();
  const ScenarioSet& known = briefings_->bidding(round);
  const std::size_t first = briefings_->first_step(round, window_);
  auto sold_mw =
      redispatch(round == 0 ? day_ahead_program() : program(known, round, first), monitor);
  if (round == 0) {
    plan_.schedule.bid_mw = sold_mw;
  } else {
    for (std::size_t t = 0; t < sold_mw.size(); ++t)
      sold_mw[t] = t < first ? 0 : sold_mw[t] - plan_.schedule.position_mw(t);
    plan_.schedule.trades.push_back(
        {study.market.intraday[round - 1].name, first,
         study.grid.windows()[window_].of(briefings_->price_eur_per_mwh(round)), sold_mw});
  }
  AuctionResult auction{.earned_eur = book(known)};
  for (const double mw : sold_mw)
    (mw > 0 ? auction.sold_mwh : auction.bought_mwh) += study.grid.step_hours() * std::abs(mw);
  return auction;
}

// Later steps may change too. They count as traded at the last auction's prices, so that the next
// auction earns only what it adds to that.
double TradingDay::deliver(std::size_t round, const Monitor& monitor) {
  if (!briefings_->is_surprised(round, window_)) return 0;
  const Study& study = briefings_->study();
  const ScenarioSet& known = briefings_->delivering(round);
  const std::size_t end = briefings_->first_step(round + 1, window_);
  Trade intended{
      .price_eur_per_mwh = study.grid.windows()[window_].of(briefings_->price_eur_per_mwh(round)),
      .sold_mw = redispatch(program(known, round, end), monitor)};
  for (std::size_t t = 0; t < intended.sold_mw.size(); ++t)
    intended.sold_mw[t] -= plan_.schedule.position_mw(t);
  plan_.schedule.trades.push_back(std::move(intended));
  const double earned_eur = book(known);
  plan_.schedule.trades.pop_back();
  return earned_eur;
}

WindowResult TradingDay::run(const Monitor& monitor) {
  std::vector<AuctionResult> auctions;
  AuctionResult delivery;
  for (std::size_t round = 0; round < briefings_->rounds(); ++round) {
    auctions.push_back(trade(round, monitor));
    delivery.earned_eur += deliver(round, monitor);
  }
  WindowResult result = result_of(std::move(plan_), *request_);
  delivery.sold_mwh = result.surplus_mwh;
  delivery.bought_mwh = result.shortfall_mwh;
  auctions.push_back(delivery);
  result.auctions = std::move(auctions);
  result.hit_node_limit = hit_node_limit_;
  return result;
}

}  // namespace derfolio::intraday
