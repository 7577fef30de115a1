// At the relaxation's duals every variable has a gain per unit, and the bound takes each at its
// better end. Any schedule falls short of the bound by the gains that it forgoes.
//
// Leave out the level rows and the profit rows, and only the bid ties anything together: the
// scenarios of one step. Given the bid, each scenario takes its best generator level and closes its
// balance in merit order. What it forgoes is piecewise linear in the bid, though not convex, so the
// best bid is at a bend. That solves the step exactly, with whole levels.
//
// The steps' losses add up to one that no schedule avoids, and their levels make a good schedule.
// A grid limit is left to its dual, which understates the loss and so keeps the bound.
#include "solver/generator_levels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "derfolio/core/statistics.hpp"
#include "solver/polyline.hpp"

namespace derfolio {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// An interior point lies this share of the size off a level that it means.
constexpr double level_trace = 1e-5;

/// A fixed worth of stored energy holds only near the relaxed flows. So where a schedule is sought,
/// a store that strays from them pays this share of the gap between shortfall and surplus prices.
constexpr double straying_share = 0.35;

/// Clears each step of a window on its own, at the relaxation's duals, to find the best bid when
/// one generator must run at whole levels.
class StepMarket {
 public:
  /// With `others`, it seeks a schedule: the other generators stay at that power, and the stores
  /// pay for straying. Without, it seeks a bound.
  StepMarket(const WindowLp& lp, const Relaxation& relaxation, std::size_t generator,
             const std::vector<Matrix>* others)
      : lp_(&lp),
        relaxation_(&relaxation),
        index_(generator),
        others_(others),
        arcs_by_step_(lp.problem().steps()),
        lines_(lp.problem().scenarios() + 1) {
    for (std::size_t j = 0; j < lp.arcs().size(); ++j) {
      const WindowLp::Arc& arc = lp.arcs()[j];
      const bool held =
          arc.role == WindowLp::Role::generate && (others != nullptr || arc.owner == generator);
      const bool balances =
          arc.role != WindowLp::Role::level && arc.role != WindowLp::Role::exchange;
      if (!held && balances) arcs_by_step_[arc.step].push_back(j);
    }
  }

  [[nodiscard]] bool is_whole(std::size_t t) const {
    return std::ranges::all_of(relaxation_->schedule.generated_mw[index_].row(t), [&](double mw) {
      const std::size_t level = generator().nearest_level(mw);
      return std::abs(generator().power_mw(level) - mw) <= level_trace * generator().size_mw;
    });
  }

  /// The best bid of a step and, for a bound, its gain, which is at most 0.
  Summit clear(std::size_t t) {
    const Prices& prices = lp_->problem().prices;
    const Devices& fleet = lp_->problem().fleet;
    // A bid further off than that is of interest to the bound alone.
    const double reach = others_ != nullptr ? generator().size_mw / 2 : infinity;
    const double low = std::max(fleet.bid_low_mw[t], relaxation_->schedule.bid_mw[t] - reach);
    const double high = std::min(fleet.bid_high_mw[t], relaxation_->schedule.bid_mw[t] + reach);
    for (std::size_t s = 0; s < prices.scenarios(); ++s) draw_scenario(t, s, low, high);
    const double gain = relaxation_->shadow_prices.bid_eur_per_mw(lp_->problem(), t);
    lines_.back() = {{low, -std::max(0.0, gain) * (high - low), gain}};
    return summit_of_sum(lines_, high);
  }

  /// In the step that was cleared last.
  [[nodiscard]] double power_mw(std::size_t s, double bid) const {
    return generator().power_mw(stretch_at(lines_[s], bid).label);
  }

 private:
  /// A block of power in a step's merit order.
  struct Offer {
    double gain;  ///< Per MW into the balance.
    double mw;
  };

  [[nodiscard]] const Generator& generator() const {
    return lp_->problem().fleet.generators[index_];
  }

  /// Sets `merit_order_` to the gain of all but the generator, by the bid that they would meet.
  void draw_merit_order(std::size_t t, std::size_t s) {
    const Prices& prices = lp_->problem().prices;
    const ShadowPrices& duals = relaxation_->shadow_prices;
    const double friction = straying_share * duals.weights[s] * prices.step_hours *
                            (prices.shortfall(t, s) - prices.surplus(t, s));
    Stretch least{.from = lp_->problem().fleet.output_mw(t, s), .value = 0, .slope = 0};
    for (std::size_t i = 0; others_ != nullptr && i < others_->size(); ++i) {
      if (i != index_) least.from += (*others_)[i](t, s);
    }
    offers_.clear();
    for (const std::size_t j : arcs_by_step_[t]) {
      const WindowLp::Arc& arc = lp_->arcs()[j];
      const double capacity = lp_->capacities(j)[s];
      double gain = duals.weights[s] * lp_->profits(j)[s];
      if (arc.second)
        gain += arc.second->value * duals.level_duals(arc.second->row - prices.steps(), s);
      const Matrix& worth =
          arc.first.row == t ? duals.balance_eur_per_mw : duals.outside_eur_per_mw;
      gain = worth(t, s) + gain / arc.first.value;
      const bool takes = arc.first.value < 0;
      if (takes) least.from -= capacity;
      least.value -= std::max(0.0, gain) * capacity;
      if (others_ == nullptr || !arc.second) {
        offers_.push_back({gain, capacity});
        continue;
      }
      const StoreDispatch& store = relaxation_->schedule.stores[arc.owner];
      const double used = takes ? capacity - store.charge_mw(t, s) : store.discharge_mw(t, s);
      offers_.push_back({gain + friction, used});
      offers_.push_back({gain - friction, capacity - used});
    }
    std::erase_if(offers_, [&](const Offer& offer) { return offer.mw <= 0; });
    std::ranges::sort(offers_, std::greater(), &Offer::gain);
    merit_order_.clear();
    for (const auto& [gain, mw] : offers_) {
      merit_order_.push_back({least.from, least.value, gain});
      least.from += mw;
      least.value += gain * mw;
    }
  }

  /// Sets the scenario's line to its gain at the best level, by the bid.
  void draw_scenario(std::size_t t, std::size_t s, double low, double high) {
    draw_merit_order(t, s);
    const ShadowPrices& duals = relaxation_->shadow_prices;
    const double weight = duals.weights[s] * lp_->problem().prices.step_hours;
    double most = 0;
    for (std::size_t level = 0; level <= generator().levels(); ++level) {
      const double mw = generator().power_mw(level);
      const double gain =
          duals.balance_eur_per_mw(t, s) * mw +
          weight * (generator().premium_eur_per_mwh * mw - generator().fuel_eur_per_hour(t, level));
      most = std::max(most, gain);
      const Stretch* stretch = &stretch_at(merit_order_, low - mw);
      shifted_.assign(1, {low, gain + stretch->at(low - mw), stretch->slope, level});
      while (stretch++ != &merit_order_.back() && stretch->from + mw < high) {
        shifted_.push_back({stretch->from + mw, gain + stretch->value, stretch->slope, level});
      }
      if (level > 0) upper_envelope(lines_[s], shifted_, high, merged_);
      lines_[s].swap(level > 0 ? merged_ : shifted_);
    }
    for (Stretch& stretch : lines_[s]) stretch.value -= most;
  }

  const WindowLp* lp_;
  const Relaxation* relaxation_;
  std::size_t index_;
  const std::vector<Matrix>* others_;
  std::vector<std::vector<std::size_t>> arcs_by_step_;
  std::vector<Polyline> lines_;  ///< By scenario, then the bid's own.
  std::vector<Offer> offers_;
  Polyline merit_order_;
  Polyline shifted_;
  Polyline merged_;
};

}  // namespace

std::vector<Matrix> choose_levels(const WindowLp& lp, const Relaxation& relaxation) {
  std::vector<Matrix> power = relaxation.schedule.generated_mw;
  for (std::size_t i = 0; i < power.size(); ++i) {
    const Generator& generator = lp.problem().fleet.generators[i];
    StepMarket market(lp, relaxation, i, &power);
    for (std::size_t t = 0; t < power[i].rows(); ++t) {
      const auto bid = market.is_whole(t) ? std::nullopt : std::optional(market.clear(t).x);
      for (std::size_t s = 0; s < power[i].cols(); ++s) {
        power[i](t, s) = bid ? market.power_mw(s, *bid)
                             : generator.power_mw(generator.nearest_level(power[i](t, s)));
      }
    }
  }
  return power;
}

double unavoidable_loss_eur(const WindowLp& lp, const Relaxation& relaxation) {
  if (!lp.is_plain()) return 0;  // Its steps could not be cleared apart.
  std::vector<double> losses(lp.problem().steps());
  for (std::size_t i = 0; i < lp.problem().fleet.generators.size(); ++i) {
    StepMarket market(lp, relaxation, i, nullptr);
    for (std::size_t t = 0; t < losses.size(); ++t) {
      if (!market.is_whole(t)) losses[t] = std::max(losses[t], -market.clear(t).value);
    }
  }
  return sum(losses);
}

}  // namespace derfolio
