#include "derfolio/study/scenario_set.hpp"

#include <fmt/format.h>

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

/// Without the output of its weather.
WindowContext context_of(const Study& study, const Conditions& conditions, const AssetSlot& slot) {
  return {.index = study.grid.window_at(conditions.steps.first),
          .steps = conditions.steps,
          .prices = conditions.prices,
          .rules = study.market.site_rules,
          .draw = conditions.draw,
          .bus = slot.bus,
          .mean_price = conditions.mean_price,
          .health = slot.health};
}

/// What depends on the clock: products, days of cycles, and the blocks of capacity.
void add_calendar(const Study& study, StepRange steps, const WhatIf& what_if, Problem& problem) {
  const TimeGrid& grid = study.grid;
  if (study.market.product) problem.fleet.tie_bids(grid.blocks(steps, *study.market.product));
  for (Store& store : problem.fleet.stores) {
    if (!store.cycles_per_day) continue;
    for (const StepRange& day : grid.blocks(steps, std::chrono::days(1)))
      store.steps[day.end() - 1].ends_day = true;
  }
  if (!what_if.capacity) return;
  for (const CapacityMarket& market : study.market.capacity)
    problem.capacity.push_back(market.product(problem.fleet, grid, steps));
}

void scale_fuel(double factor, Devices& fleet) {
  for (Generator& plant : fleet.generators) {
    for (double& cost : plant.fuel_eur_per_mwh.values()) cost *= factor;
    if (!plant.heat) continue;
    for (double& cost : plant.heat->boiler_eur_per_mwh) cost *= factor;
  }
}

std::vector<Matrix> outturns_of(const Study& study) {
  std::vector<Matrix> outturns;
  for (const Source* source : study.sources()) outturns.push_back(source->outturn_scenario());
  return outturns;
}

}  // namespace

Problem problem_of(const Study& study, const Portfolio& portfolio, const Conditions& conditions,
                   const WhatIf& what_if) {
  const Prices& prices = conditions.prices;
  Problem problem{.prices = prices,
                  .fleet = Devices(prices.steps(), prices.scenarios()),
                  .risk = {.beta = std::min(study.window_risk().beta, highest_scheduling_beta),
                           .alpha = study.risk.alpha},
                  .limit = what_if.share ? what_if.share : study.market.grid_limit,
                  .grid = what_if.share ? PowerGrid() : study.network};
  auto output = conditions.outputs.begin();
  for (const AssetSlot& slot : study.holdings) {
    const auto weather = slot.asset->weather() != nullptr ? *output++ : std::span<const double>();
    const auto sizes = slot.sizes_in(portfolio);
    if (sum(sizes) <= 0) continue;
    WindowContext context = context_of(study, conditions, slot);
    context.output = weather;
    add_at_bus(problem.fleet, *slot.asset, context, sizes);
  }
  if (study.fuel_factor != 1) scale_fuel(study.fuel_factor, problem.fleet);
  add_calendar(study, conditions.steps, what_if, problem);
  if (const auto limit = study.exchange_limit()) problem.fleet.limit_bids(*limit);
  for (Demand& demand : problem.fleet.demands) {
    if (what_if.default_profiles) demand.chosen = 0;
  }
  return problem;
}

ScenarioSet::ScenarioSet(const Study& study, std::vector<Matrix> scenarios,
                         const std::optional<Draw>& draw)
    : ScenarioSet(study, std::move(scenarios), draw.value_or(Draw{.seed = study.seed}),
                  study.on_outturn) {}

ScenarioSet::ScenarioSet(const Study& study)
    : ScenarioSet(study, outturns_of(study), {.seed = study.seed}, true) {}

ScenarioSet::ScenarioSet(const Study& study, std::vector<Matrix> scenarios, Draw draw,
                         bool is_outturn)
    : study_(&study),
      is_outturn_(is_outturn),
      rule_(settlement_rule(study, is_outturn)),
      draw_(std::move(draw)),
      scenarios_(std::move(scenarios)),
      mean_price_(mean(scenarios_.front().values())) {
  std::size_t source = 0;
  for (const AssetSlot& slot : study.holdings) {
    source_of_slot_.push_back(slot.asset->weather() != nullptr ? std::optional(++source)
                                                               : std::nullopt);
  }
  const Matrix& day_ahead = scenarios_.front();
  for (const StepRange& steps : study.grid.windows()) {
    prices_.push_back(prices_of(study.market, rule_, steps.first, steps.of(day_ahead),
                                Hours(study.grid.step_hours())));
    prices_.back().unserved_eur_per_mwh = study.operation.unserved_eur_per_mwh;
  }
}

Conditions ScenarioSet::conditions(std::size_t window) const {
  Conditions conditions = common_conditions(window);
  for (const Matrix& output : std::span(scenarios_).subspan(1))
    conditions.outputs.push_back(output.row(conditions.steps.first, conditions.steps.count));
  return conditions;
}

Conditions ScenarioSet::common_conditions(std::size_t window) const {
  // A study of one scenario takes the houses as they were, and so does their controller.
  const bool as_they_were = is_outturn_ || study_->strategy == StrategyKind::self_consumption ||
                            (study_->scenario_count == 1 && draw_.purpose == Draw().purpose);
  return {.steps = study_->grid.windows()[window],
          .prices = prices_[window],
          .draw = as_they_were ? nullptr : &draw_,
          .mean_price = window + 1 == prices_.size() ? std::optional(mean_price_) : std::nullopt};
}

WindowContext ScenarioSet::context(std::size_t window, std::size_t slot) const {
  const Conditions common = common_conditions(window);
  WindowContext context = context_of(*study_, common, study_->holdings[slot]);
  if (const auto& source = source_of_slot_[slot])
    context.output = scenarios_[*source].row(common.steps.first, common.steps.count);
  return context;
}

Problem ScenarioSet::window(std::size_t window, const Portfolio& portfolio,
                            const WhatIf& what_if) const {
  Problem problem = problem_of(*study_, portfolio, conditions(window), what_if);
  const bool can_offer = !problem.fleet.stores.empty() || !problem.fleet.generators.empty();
  if (study_->makes_offers() && what_if.reserve && can_offer) {
    const ReserveMarket& reserve = study_->market.reserve;
    problem.reserve = reserve.terms(reserve.open_products(), study_->grid,
                                    study_->grid.windows()[window], count(), !is_outturn_);
  }
  return problem;
}

std::optional<std::string> ScenarioSet::false_bid_warning() const {
  if (rule_ != Market::Rule::penalty) return {};
  std::vector<std::size_t> steps;
  for (std::size_t t = 0; t < study_->grid.steps(); ++t) {
    const EurPerMwh fee = imbalance_prices(study_->market, rule_, t, {}).shortfall;
    const double excess = std::abs(mean(scenarios_.front().row(t))) - fee.value();
    if (excess > 1e-9) steps.push_back(t);
  }
  if (steps.empty()) return {};
  return fmt::format(
      "In {} steps, first at {}, the scenarios' mean price exceeds the imbalance fee, so a false "
      "bid would pay. Raise market.imbalance.spread_eur_per_mwh or scenarios.count.",
      steps.size(), study_->grid.zone().format(study_->grid.time(steps.front())));
}

}  // namespace derfolio
