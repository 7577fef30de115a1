#include "derfolio/operation/marketplace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

/// At 1, the scenarios outside the tail would be dispatched at random.
constexpr double highest_scheduling_beta = 0.999;

double penalty_fee(const Market& market, std::size_t step) {
  return std::abs(market.day_ahead.forecast[step]) + market.spread_eur_per_mwh[step];
}

Market::Rule settlement_rule(const Study& study, bool real) {
  const Market& market = study.market;
  if (real) {
    const bool single =
        market.rule != Market::Rule::dual && !market.actual_imbalance_eur_per_mwh.empty();
    return single ? Market::Rule::single : market.rule;
  }
  // Stage 2 knows all prices of its scenarios, and would bid on those that nobody can know.
  const bool hidden = study.strategy == StrategyKind::stochastic && !is_foreseeable(market.rule);
  return hidden ? Market::Rule::spread : market.rule;
}

/// What a surplus earns, and what a shortfall costs.
std::pair<double, double> imbalance_prices(const Market& market, Market::Rule rule,
                                           std::size_t step, double price) {
  const double spread = market.spread_eur_per_mwh[step];
  switch (rule) {
    case Market::Rule::spread:
      return {price - spread, price + spread};
    case Market::Rule::penalty:
      return {-penalty_fee(market, step), penalty_fee(market, step)};
    case Market::Rule::single:
      return {market.actual_imbalance_eur_per_mwh[step], market.actual_imbalance_eur_per_mwh[step]};
    case Market::Rule::dual:
      break;
  }
  const auto& [sign, up, down] = market.zone;
  return {sign[step] > 0 ? std::min(price, down.empty() ? price - spread : down[step]) : price,
          sign[step] < 0 ? std::max(price, up.empty() ? price + spread : up[step]) : price};
}

Prices prices_of(const Study& study, Market::Rule rule, const Matrix& day_ahead, StepRange steps) {
  const Matrix blank(steps.count, day_ahead.cols());
  Prices prices{study.grid.step_hours(), blank, blank, blank};
  for (std::size_t t = 0; t < steps.count; ++t) {
    for (std::size_t s = 0; s < day_ahead.cols(); ++s) {
      prices.day_ahead(t, s) = day_ahead(steps.first + t, s);
      std::tie(prices.surplus(t, s), prices.shortfall(t, s)) =
          imbalance_prices(study.market, rule, steps.first + t, prices.day_ahead(t, s));
    }
  }
  return prices;
}

std::vector<Matrix> outturns_of(const Study& study) {
  std::vector<Matrix> outturns;
  for (const Source* source : study.sources()) outturns.push_back(source->outturn_scenario());
  return outturns;
}

}  // namespace

Marketplace::Marketplace(const Study& study, std::vector<Matrix> scenarios)
    : Marketplace(study, std::move(scenarios), study.on_outturn) {}

Marketplace::Marketplace(const Study& study) : Marketplace(study, outturns_of(study), true) {}

Marketplace::Marketplace(const Study& study, std::vector<Matrix> scenarios, bool real)
    : study_(&study), rule_(settlement_rule(study, real)), scenarios_(std::move(scenarios)) {
  std::size_t source = 0;
  for (const Holding& holding : study.holdings) {
    source_of_holding_.push_back(holding.site() != nullptr ? std::optional(++source)
                                                           : std::nullopt);
  }
  for (const StepRange& steps : study.grid.windows()) {
    prices_.push_back(prices_of(study, rule_, scenarios_.front(), steps));
  }
}

WindowContext Marketplace::context(std::size_t window, std::size_t holding) const {
  const auto& source = source_of_holding_[holding];
  return {.index = window,
          .steps = study_->grid.windows()[window],
          .prices = prices_[window],
          .rules = study_->market.site_rules,
          .output = source ? &scenarios_[*source] : nullptr};
}

Window Marketplace::window(std::size_t window, const Portfolio& portfolio) const {
  const Prices& prices = prices_[window];
  Window program{.prices = prices,
                 .fleet = Fleet(prices.steps(), prices.scenarios()),
                 .risk = {.beta = std::min(study_->risk.beta, highest_scheduling_beta),
                          .alpha = study_->risk.alpha}};
  for (std::size_t i = 0; i < study_->holdings.size(); ++i) {
    const Holding& holding = study_->holdings[i];
    const auto sizes = holding.sizes_in(portfolio);
    if (sum(sizes) > 0) holding.asset->add_to(program.fleet, context(window, i), sizes);
  }
  return program;
}

std::optional<std::string> Marketplace::false_bid_warning() const {
  if (rule_ != Market::Rule::penalty) return {};
  std::vector<std::size_t> steps;
  for (std::size_t t = 0; t < study_->grid.steps(); ++t) {
    const double excess =
        std::abs(mean(scenarios_.front().row(t))) - penalty_fee(study_->market, t);
    if (excess > 1e-9) steps.push_back(t);
  }
  if (steps.empty()) return {};
  return fmt::format(
      "In {} steps, first at {}, the scenarios' mean price exceeds the imbalance fee, so a false "
      "bid would pay. Raise market.imbalance.spread_eur_per_mwh or scenarios.count.",
      steps.size(), study_->grid.zone().format(study_->grid.time(steps.front())));
}

}  // namespace derfolio
