#include "solver/limit_prices.hpp"

#include <algorithm>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

/// A fixed level outside its limits leaves no room for offers, and not less than none.
LevelRange limits_after(const Store& store, std::size_t steps) {
  const LevelRange limits = store.levels_after(steps);
  if (steps > 0 && steps < store.steps.size()) return limits;
  const Mwh fixed(steps == 0 ? store.start_mwh : store.end_mwh);
  return {std::min(limits.low, fixed), std::max(limits.high, fixed)};
}

}  // namespace

LimitPrices::LimitPrices(const Problem& problem, const ShadowPrices& duals)
    : problem_(&problem), duals_(&duals) {
  if (duals.limit_duals.empty()) return;
  const WindowLp& lp = lp_.emplace(problem);
  exchange_ = Matrix(problem.steps(), problem.scenarios());
  for (std::size_t i = 0; const WindowLp::Limit& limit : lp.limits()) {
    for (std::size_t s = 0; s < problem.scenarios() && limit.on == WindowLp::Limit::On::exchange;
         ++s) {
      const GridLimit& grid = problem.limit.value();
      exchange_(limit.steps.first, s) += limit.sign * price(i, s);
      grid_value_eur_ += price(i, s) * (limit.sign > 0 ? grid.export_mw : grid.import_mw);
    }
    ++i;
  }
  price_offers();
}

double LimitPrices::price(std::size_t limit, std::size_t scenario) const {
  return std::max(0.0, duals_->limit_duals(limit, scenario));
}

void LimitPrices::price_offers() {
  const WindowLp& lp = lp_.value();
  for (const WindowLp::Offer& offer : lp.offers()) {
    double& gain = offer_gains_eur_.emplace_back(offer.profit_eur_per_mw);
    for (const auto& [row, value] : offer.levels)
      gain += value * sum(duals_->level_duals.row(row - problem_->steps()));
  }
  for (std::size_t i = 0; i < lp.limits().size(); ++i) {
    double total = 0;
    for (std::size_t s = 0; s < problem_->scenarios(); ++s) total += price(i, s);
    for (const auto& [offer, value] : lp.limits()[i].terms)
      offer_gains_eur_[offer] -= value * total;
  }
}

std::optional<std::size_t> LimitPrices::index_of(const Store& store) const {
  if (!lp_) return {};
  for (const WindowLp::Limit& limit : lp_->limits()) {
    if (limit.on != WindowLp::Limit::On::exchange &&
        problem_->fleet.stores[limit.store].name == store.name)
      return limit.store;
  }
  return {};
}

double LimitPrices::store_value_eur(const Store& store) const {
  const std::size_t index = index_of(store).value();
  double value = 0;
  for (std::size_t s = 0; s < problem_->scenarios(); ++s)
    value += scenario_value_eur(store, index, s);
  for (std::size_t o = 0; const WindowLp::Offer& offer : lp_.value().offers()) {
    const double gain = std::max(0.0, offer_gains_eur_[o++]);
    if (offer.provider == index)
      value += gain * most_offered_mw(store, problem_->capacity[offer.product], offer.steps.first);
  }
  return value;
}

// Each limit moves the price of its quantity, and earns its own price on its bound.
double LimitPrices::scenario_value_eur(const Store& store, std::size_t index, std::size_t s) const {
  using enum WindowLp::Limit::On;
  const std::size_t steps = problem_->steps();
  const double dt = problem_->prices.step_hours;
  std::vector<double> power_eur(steps);
  std::vector<double> cycle_eur(steps);
  std::vector<double> level_eur(steps + 1);  // After so many steps.
  double value = 0;
  for (std::size_t i = 0; const WindowLp::Limit& limit : lp_.value().limits()) {
    const double eur = price(i++, s);
    const std::size_t t = limit.steps.first;
    if (limit.on == exchange || limit.store != index) continue;
    if (limit.on == power) {
      power_eur[t] -= limit.sign * eur;
      value += eur * (limit.sign > 0 ? store.steps[t].discharge_limit_mw
                                     : store.steps[t].charge_limit_mw);
    } else if (limit.on == level) {
      const auto [low, high] = limits_after(store, limit.steps.end());
      level_eur[limit.steps.end()] -= limit.sign * eur;
      value += eur * (limit.sign > 0 ? high : -low).value();
    } else {
      std::fill_n(&cycle_eur[t], limit.steps.count, eur);
      value += eur * store.cycles_per_day.value() * store.nameplate_mwh;
    }
  }
  for (std::size_t t = 0; t < steps; ++t) {
    const Store::Step& step = store.steps[t];
    const double worth = -duals_->level_duals(t * problem_->fleet.stores.size() + index, s);
    const double eur_per_mw = duals_->balance_eur_per_mw(t, s) + power_eur[t];
    const double spent = duals_->weights[s] * store.wear_eur_per_mwh +
                         (worth + cycle_eur[t]) / store.discharge_efficiency;
    value +=
        step.charge_limit_mw * std::max(0.0, worth * dt * step.charge_efficiency - eur_per_mw) +
        step.discharge_limit_mw * std::max(0.0, eur_per_mw - dt * spent) - worth * step.draw_mwh;
    level_eur[t] += store.keep * worth;
    level_eur[t + 1] -= worth;
  }
  for (std::size_t t = 1; t < steps; ++t)
    value += level_eur[t] *
             (level_eur[t] > 0 ? store.steps[t - 1].high_mwh : store.steps[t - 1].low_mwh);
  return value + level_eur.front() * store.start_mwh + level_eur.back() * store.end_mwh;
}

}  // namespace derfolio
