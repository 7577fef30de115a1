#include "derfolio/operation/marketplace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

/// At 1, the scenarios outside the tail would be dispatched at random.
constexpr double highest_scheduling_beta = 0.999;

double penalty_fee(const Market& market, std::size_t step) {
  return std::abs(market.day_ahead.forecast[step]) + market.spread_eur_per_mwh[step];
}

Prices prices_of(const Study& study, const Matrix& day_ahead, StepRange steps) {
  const Matrix blank(steps.count, day_ahead.cols());
  Prices prices{study.grid.step_hours(), blank, blank, blank};
  const bool penalty = study.market.rule == Market::Rule::penalty;
  for (std::size_t t = 0; t < steps.count; ++t) {
    const std::size_t step = steps.first + t;
    const double width =
        penalty ? penalty_fee(study.market, step) : study.market.spread_eur_per_mwh[step];
    for (std::size_t s = 0; s < day_ahead.cols(); ++s) {
      const double centre = penalty ? 0 : day_ahead(step, s);
      prices.day_ahead(t, s) = day_ahead(step, s);
      prices.surplus(t, s) = centre - width;
      prices.shortfall(t, s) = centre + width;
    }
  }
  return prices;
}

}  // namespace

Marketplace::Marketplace(const Study& study, std::vector<Matrix> scenarios)
    : study_(&study), scenarios_(std::move(scenarios)) {
  std::size_t source = 0;
  for (const Holding& holding : study.holdings) {
    source_of_holding_.push_back(holding.site() != nullptr ? std::optional(++source)
                                                           : std::nullopt);
  }
  for (const StepRange& steps : study.grid.windows()) {
    prices_.push_back(prices_of(study, scenarios_.front(), steps));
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
  if (study_->market.rule != Market::Rule::penalty) return {};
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
