#include "derfolio/policy/strategies.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/statistics.hpp"
#include "policy/policies.hpp"

namespace derfolio {
namespace {

ReserveBidder reserve_bidder(const ReserveMarket& market) {
  ReserveBidder bidder{market};
  for (const std::size_t p : market.open_products())
    bidder.by_product.at(p) = &market.auctions.at(p).value();
  return bidder;
}

/// Demands follow their profiles, and all else rests. Delivery then charges what a pool must.
Schedule at_rest(const Problem& problem) {
  Schedule schedule(problem);
  for (std::size_t i = 0; i < schedule.demands.size(); ++i) {
    const Demand& demand = problem.fleet.demands[i];
    const std::size_t chosen = demand.chosen.value_or(0);
    schedule.demands[i].weights[chosen] = 1;
    for (std::size_t t = 0; t < problem.steps(); ++t)
      std::ranges::fill(schedule.demands[i].load_mw.row(t), demand.profiles[chosen].load_mw[t]);
  }
  for (std::size_t i = 0; i < schedule.stores.size(); ++i)
    std::ranges::fill(schedule.stores[i].level_mwh.values(), problem.start_mwh(i, 0));
  return schedule;
}

void make_elastic(Problem& problem) {
  problem.elastic = true;
  problem.ends.clear();
  for (Store& store : problem.fleet.stores) store.cycles_per_day.reset();
  const EurPerMwh worth(std::abs(mean(problem.prices.day_ahead.values())));
  for (const Store& store : problem.fleet.stores)
    problem.ends.push_back(
        {StoreStep(store, problem.steps() - 1, problem.step_length()).levels(), worth});
}

}  // namespace

std::optional<EurPerMwh> ReserveBidder::price(std::size_t product, std::size_t step,
                                              std::optional<EurPerMwh> usual) const {
  const ProductBidding& own = *by_product.at(product);
  if (!own.bid_eur_per_mwh.empty()) return EurPerMwh(own.bid_eur_per_mwh[step]);
  if (!usual) return {};
  // So a factor above 1 raises a negative price too.
  return *usual + (own.price_factor - 1) * EurPerMwh(std::abs(usual->value()));
}

Schedule PolicySolver::exactly(const Problem& problem, Solve engine) const {
  WindowSolution solution = engine(problem, settings_, *monitor_);
  log_->notes.fell_back = log_->notes.fell_back || solution.fell_back;
  log_->notes.hit_node_limit = log_->notes.hit_node_limit || solution.hit_node_limit;
  return std::move(solution.schedule);
}

Schedule PolicySolver::somehow(Problem& problem, Solve engine) const {
  SolverSettings settings = settings_;
  settings.explains_unmet = false;
  const auto attempt = [&]() -> std::optional<Schedule> {
    try {
      return with(settings).exactly(problem, engine);
    } catch (const Unmet&) {
      return {};
    } catch (const RunError&) {
      return {};
    }
  };
  if (auto schedule = attempt()) return *std::move(schedule);
  make_elastic(problem);
  if (auto schedule = attempt()) return *std::move(schedule);
  log_->notes.without_schedule = true;
  return at_rest(problem);
}

Strategy make_strategy(Method method, const StrategySetup& setup) {
  const Study& study = setup.study;
  const ReserveBidder bidder = reserve_bidder(study.market.reserve);
  const PolicySolver solver(setup.solver, setup.log, setup.monitor);
  switch (method) {
    case Method::rolling:
      return make_rolling(solver, EurPerMwh(study.operation.stored_eur_per_mwh), setup.sold);
    case Method::greedy:
      // Its own bids rest on the forecast alone, so they are the same on any scenarios.
      return make_greedy(
          bidder,
          setup.sold.first(study.strategy == StrategyKind::stochastic ? setup.sold.size() : 0));
    case Method::self_consumption:
      return make_self_consumption(bidder, home_pools(study, setup.portfolio));
    case Method::intraday:
      return make_intraday(solver);
    case Method::predictive:
      return make_predictive(solver, study.backtest, bidder);
    default:
      throw std::logic_error("A plan is not simulated");
  }
}

}  // namespace derfolio
