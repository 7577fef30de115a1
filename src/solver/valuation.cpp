// Weights q in the CVaR's dual set make sum q profit an upper bound on the blended objective.
// Pricing each energy balance between what a surplus earns and a shortfall costs then frees it at
// no gain from either. What remains falls apart into the bids and the single assets.
#include "derfolio/solver/valuation.hpp"

#include <algorithm>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "solver/limit_prices.hpp"
#include "solver/store_value.hpp"

namespace derfolio {
namespace {

/// Within the limits, and adding up to 1.
void make_admissible(std::vector<double>& weights, Risk::Weights limits) {
  for (double& weight : weights) weight = std::clamp(weight, limits.least, limits.most);
  const double total = sum(weights);
  const double limit = total < 1 ? limits.most : limits.least;
  const double room = limit * static_cast<double>(weights.size()) - total;
  if (room == 0) return;
  const double share = std::clamp((1 - total) / room, 0.0, 1.0);
  for (double& weight : weights) weight += share * (limit - weight);
}

}  // namespace

double ShadowPrices::bid_eur_per_mw(const Problem& problem, std::size_t step) const {
  const Prices& prices = problem.prices;
  while (problem.fleet.is_tied(step)) --step;
  double eur = 0;
  double count = 0;
  do {
    eur += prices.step_hours * dot(weights, prices.day_ahead.row(step)) -
           sum(market_eur_per_mw().row(step));
    ++count;
  } while (++step < problem.steps() && problem.fleet.is_tied(step));
  return eur / count;
}

Valuation::~Valuation() = default;

Valuation::Valuation(const Problem& problem, ShadowPrices shadow_prices)
    : problem_(&problem), prices_(&problem.prices), duals_(std::move(shadow_prices)) {
  make_admissible(duals_.weights,
                  problem.risk.weights(1 / static_cast<double>(problem.scenarios())));
  limits_ = std::make_unique<LimitPrices>(problem, duals_);
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    for (std::size_t s = 0; s < problem.scenarios(); ++s) {
      const double weight = duals_.weights[s] * prices_->step_hours;
      double& inside = duals_.balance_eur_per_mw(t, s);
      double& price = problem.limit ? duals_.outside_eur_per_mw(t, s) : inside;
      price = std::clamp(price, weight * prices_->surplus(t, s), weight * prices_->shortfall(t, s));
      if (!problem.limit) continue;
      // A limit that is far out of reach would magnify the solver's noise.
      const double passed = price - limits_->exchange_eur_per_mw(t, s);
      if (problem.limit->export_mw > problem.fleet.bid_high_mw[t])
        inside = std::max(inside, passed);
      if (problem.limit->import_mw > -problem.fleet.bid_low_mw[t])
        inside = std::min(inside, passed);
    }
  }
}

double Valuation::limit_value_eur() const {
  const auto& limit = problem_->limit;
  double value = limits_->grid_value_eur();
  for (std::size_t t = 0; limit && t < prices_->steps(); ++t) {
    value += duals_.bid_eur_per_mw(*problem_, t) * limited_bid_mw(t).value_or(0);
    for (std::size_t s = 0; s < prices_->scenarios(); ++s) {
      const double gain = duals_.outside_eur_per_mw(t, s) - limits_->exchange_eur_per_mw(t, s) -
                          duals_.balance_eur_per_mw(t, s);
      value += gain * (gain > 0 ? limit->export_mw : -limit->import_mw);
    }
  }
  return value;
}

std::optional<double> Valuation::limited_bid_mw(std::size_t step) const {
  const auto& limit = problem_->limit;
  if (!limit) return {};
  const bool sells = duals_.bid_eur_per_mw(*problem_, step) > 0;
  const double end = sells ? limit->export_mw : -limit->import_mw;
  const Devices& fleet = problem_->fleet;
  return end == (sells ? fleet.bid_high_mw : fleet.bid_low_mw)[step] ? std::optional(end)
                                                                     : std::nullopt;
}

double Valuation::value_eur(const Devices& fleet, const Devices& reference) const {
  double value =
      bid_value(fleet) + site_value(fleet) + dot(duals_.weights, fleet.reimbursements_eur);
  for (std::size_t s = 0; s < prices_->scenarios(); ++s)
    value += duals_.weights[s] * fleet.planned_stored_energy().value();
  for (const Generator& generator : fleet.generators) value += generator_value(generator);

  for (const Store& store : fleet.stores)
    value += limits_->binds(store) ? limits_->store_value_eur(store) : 0;

  std::vector<double> eur_per_mw(prices_->steps());
  for (std::size_t s = 0; s < prices_->scenarios() && !fleet.stores.empty(); ++s) {
    for (std::size_t t = 0; t < eur_per_mw.size(); ++t)
      eur_per_mw[t] = duals_.balance_eur_per_mw(t, s);
    const StoreMarket market{eur_per_mw, duals_.weights[s], prices_->step_hours};
    for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
      if (limits_->binds(fleet.stores[i])) continue;
      value +=
          store_value(fleet.stores[i], market, stored_energy_values(reference.stores[i], market));
    }
  }
  return value;
}

double Valuation::bid_value(const Devices& fleet) const {
  double value = 0;
  for (std::size_t t = 0; t < prices_->steps(); ++t) {
    if (limited_bid_mw(t)) continue;
    const double gain = duals_.bid_eur_per_mw(*problem_, t);
    value += gain * (gain > 0 ? fleet.bid_high_mw[t] : fleet.bid_low_mw[t]);
  }
  return value;
}

double Valuation::site_value(const Devices& fleet) const {
  const Matrix& balance = duals_.balance_eur_per_mw;
  double value =
      dot(duals_.weights, fleet.margins_eur) + dot(balance.values(), fleet.output_mw.values());
  for (const Curtailment& curtailment : fleet.curtailments) {
    const double margin = prices_->step_hours * curtailment.margin_eur_per_mwh;
    for (std::size_t t = 0; t < balance.rows(); ++t) {
      for (std::size_t s = 0; s < balance.cols(); ++s) {
        value +=
            curtailment.limit_mw(t, s) * std::max(0.0, -balance(t, s) - duals_.weights[s] * margin);
      }
    }
  }
  return value;
}

double Valuation::generator_value(const Generator& generator) const {
  double value = 0;
  for (std::size_t t = 0; t < prices_->steps(); ++t) {
    for (const auto& piece : generator.envelope(t)) {
      const double cost =
          prices_->step_hours * (piece.fuel_eur_per_mwh - generator.premium_eur_per_mwh);
      for (std::size_t s = 0; s < prices_->scenarios(); ++s) {
        value += piece.width_mw *
                 std::max(0.0, duals_.balance_eur_per_mw(t, s) - duals_.weights[s] * cost);
      }
    }
  }
  return value;
}

}  // namespace derfolio
