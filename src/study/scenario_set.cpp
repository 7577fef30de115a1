#include "derfolio/study/scenario_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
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

ReserveTerms terms_of(const Study& study, StepRange steps, std::size_t scenarios) {
  const ReserveMarket& market = study.market.reserve;
  ReserveTerms terms{.min_bid_mw = market.min_bid_mw,
                     .min_steps = static_cast<std::size_t>(market.min_duration / study.grid.step()),
                     .hold_hours = market.hold_hours};
  for (std::size_t p = 0; p < products.size(); ++p) {
    const auto& stated = market.auctions.at(p);
    if (!stated) continue;
    ReserveTerms::Auction auction{
        .product = p,
        .price_eur_per_mwh = steps.of(stated->price_eur_per_mwh),
        .capacity_eur_per_mw_hour = steps.of(stated->capacity_eur_per_mw_hour),
        .volume_mw = steps.of(stated->volume_mw),
        .activation = Matrix(steps.count, scenarios)};
    const auto& marginal = stated->marginal_eur_per_mwh.empty() ? stated->price_eur_per_mwh
                                                                : stated->marginal_eur_per_mwh;
    const double sign = products.at(p).sign();
    for (std::size_t t = 0; t < steps.count; ++t) {
      // A refund for downward energy would count it twice, as the meter has settled it already.
      auction.penalty_eur_per_mwh.push_back(
          std::max({0.0, sign * auction.price_eur_per_mwh[t], sign * marginal[steps.first + t]}));
      for (std::size_t s = 0; s < scenarios; ++s)
        auction.activation(t, s) = stated->activation(steps.first + t, s);
    }
    terms.auctions.push_back(std::move(auction));
  }
  return terms;
}

void add_at_bus(Devices& fleet, const Asset& asset, const WindowContext& context,
                std::span<const double> sizes) {
  const std::array before{fleet.generators.size(), fleet.stores.size(), fleet.demands.size()};
  asset.add_to(fleet, context, sizes);
  const auto place = [&](auto& parts, std::size_t first) {
    for (auto& part : std::span(parts).subspan(first)) part.bus = context.bus;
  };
  place(fleet.generators, before[0]);
  place(fleet.stores, before[1]);
  place(fleet.demands, before[2]);
}

std::vector<Matrix> outturns_of(const Study& study) {
  std::vector<Matrix> outturns;
  for (const Source* source : study.sources()) outturns.push_back(source->outturn_scenario());
  return outturns;
}

}  // namespace

ScenarioSet::ScenarioSet(const Study& study, std::vector<Matrix> scenarios,
                         const std::optional<Draw>& draw)
    : ScenarioSet(study, std::move(scenarios), draw.value_or(Draw{.seed = study.seed}),
                  study.on_outturn) {}

ScenarioSet::ScenarioSet(const Study& study)
    : ScenarioSet(study, outturns_of(study), {.seed = study.seed}, true) {}

ScenarioSet::ScenarioSet(const Study& study, std::vector<Matrix> scenarios, Draw draw, bool real)
    : study_(&study),
      rule_(settlement_rule(study, real)),
      draw_(std::move(draw)),
      scenarios_(std::move(scenarios)) {
  std::size_t source = 0;
  for (const AssetSlot& slot : study.holdings) {
    source_of_holding_.push_back(slot.asset->weather() != nullptr ? std::optional(++source)
                                                                  : std::nullopt);
  }
  for (const StepRange& steps : study.grid.windows()) {
    prices_.push_back(prices_of(study, rule_, scenarios_.front(), steps));
  }
}

WindowContext ScenarioSet::context(std::size_t window, std::size_t slot) const {
  const auto& source = source_of_holding_[slot];
  // A study of one scenario takes the houses as they were, and so does their controller.
  const bool as_they_were = study_->strategy == StrategyKind::self_consumption ||
                            (study_->scenario_count == 1 && draw_.purpose == Draw().purpose);
  return {.index = window,
          .steps = study_->grid.windows()[window],
          .prices = prices_[window],
          .rules = study_->market.site_rules,
          .output = source ? &scenarios_[*source] : nullptr,
          .draw = as_they_were ? nullptr : &draw_,
          .bus = study_->holdings[slot].bus};
}

Problem ScenarioSet::window(std::size_t window, const Portfolio& portfolio) const {
  const Prices& prices = prices_[window];
  Problem program{.prices = prices,
                  .fleet = Devices(prices.steps(), prices.scenarios()),
                  .risk = {.beta = std::min(study_->risk.beta, highest_scheduling_beta),
                           .alpha = study_->risk.alpha}};
  for (std::size_t i = 0; i < study_->holdings.size(); ++i) {
    const AssetSlot& slot = study_->holdings[i];
    const auto sizes = slot.sizes_in(portfolio);
    if (sum(sizes) > 0) add_at_bus(program.fleet, *slot.asset, context(window, i), sizes);
  }
  program.limit = study_->market.grid_limit;
  program.grid = study_->network;
  if (const auto limit = study_->exchange_limit()) program.fleet.limit_bids(*limit);
  const bool can_offer = !program.fleet.stores.empty() || !program.fleet.generators.empty();
  if (study_->makes_offers() && can_offer)
    program.reserve = terms_of(*study_, study_->grid.windows()[window], prices.scenarios());
  return program;
}

std::optional<std::string> ScenarioSet::false_bid_warning() const {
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
