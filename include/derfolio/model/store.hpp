#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/core/units.hpp"
#include "derfolio/model/reserve.hpp"

namespace derfolio {

/// The share of its rated power that a store can use, by its state of charge.
struct PowerCurve {
  /// A corner of the curve.
  struct Point {
    double state_of_charge;
    double share;
  };

  std::vector<Point> points;  ///< In rising order. Without any, the share is 1.

  /// Linear between the points, and flat beyond them.
  [[nodiscard]] double at(double state_of_charge) const;
};

/// How the energy that a store has gained or lost over a whole study is booked.
struct StoredEnergy {
  Mwh reference;    ///< The last level at which nothing has changed.
  EurPerMwh price;  ///< The same in all scenarios, so that it moves no decision.

  [[nodiscard]] Eur worth(Mwh last_level) const { return (last_level - reference) * price; }
};

/// The levels that a store may have at the end of a step.
struct LevelRange {
  Mwh low;
  Mwh high;
};

/// A battery or a pool:
///
///     level[t] = keep level[t-1] + dt (eta_in charge - discharge / eta_out) - draw[t]
struct Store {
  /// Its limits in one step, and the energy that its users draw then.
  struct Step {
    double charge_limit_mw = 0;
    double discharge_limit_mw = 0;
    double low_mwh = 0;
    double high_mwh = 0;
    double draw_mwh = 0;
    double charge_efficiency = 1;
    double baseline_mw = 0;  ///< What its users pay the day-ahead price for.
    bool ends_day = false;   ///< Set where cycles are limited.
  };

  std::string name;
  std::vector<Step> steps;
  double discharge_efficiency = 1;
  double keep = 1;  ///< The share of its content that is left after a step.
  double wear_eur_per_mwh = 0;
  double start_mwh = 0;  ///< The level at which the plan starts these steps.
  double end_mwh = 0;    ///< The level at which the plan ends them.
  double nameplate_mwh = 0;
  double edge = 0.5;        ///< Its usual level, as a share of the way from low to high.
  bool has_demand = false;  ///< Whether users draw on it, as on a pool of cars or heaters.
  Serves serves = serves_all;
  PowerCurve charge_curve = {};
  PowerCurve discharge_curve = {};
  std::size_t bus = 0;
  std::optional<StoredEnergy> stored_energy = {};  ///< Only in the last window of a study.
  bool discharges = true;                          ///< Whether a store of its kind can feed in.
  std::optional<LevelRange> levels_before =
      {};  ///< Of the step before these, if they differ from the first's.
  std::optional<double> cycles_per_day = {};

  /// The limits of the level that it has after so many steps.
  [[nodiscard]] LevelRange levels_after(std::size_t count) const {
    const Step& step = steps[count > 0 ? count - 1 : 0];
    return count == 0 && levels_before ? *levels_before
                                       : LevelRange{Mwh(step.low_mwh), Mwh(step.high_mwh)};
  }
};

/// The power that a device may add to the grid. A charge is below zero.
struct PowerRange {
  Mw low;
  Mw high;

  [[nodiscard]] Mw clamp(Mw power) const { return std::min(std::max(power, low), high); }
};

/// A store in one step: how its power moves its level, and what limits that power.
class StoreStep {
 public:
  /// The store must outlive it.
  StoreStep(const Store& store, std::size_t step, Hours length)
      : store_(&store), step_(&store.steps[step]), length_(length) {}

  [[nodiscard]] LevelRange levels() const { return {Mwh(step_->low_mwh), Mwh(step_->high_mwh)}; }

  [[nodiscard]] Mwh level_after(Mwh level, Mw power) const {
    const Mw outflow =
        power > Mw() ? power / store_->discharge_efficiency : step_->charge_efficiency * power;
    return store_->keep * level - Mwh(step_->draw_mwh) - outflow * length_;
  }

  /// The power that raises the level by so much within that time.
  [[nodiscard]] Mw power_to_add(Mwh energy, Hours time) const {
    return energy > Mwh() ? -energy / (step_->charge_efficiency * time)
                          : -(store_->discharge_efficiency * energy) / time;
  }

  /// What its rating and its curves allow at a level.
  [[nodiscard]] PowerRange rating(Mwh level) const {
    const auto share = [&](const PowerCurve& curve) {
      return curve.points.empty() || store_->nameplate_mwh <= 0
                 ? 1
                 : curve.at(level.value() / store_->nameplate_mwh);
    };
    return {Mw(-step_->charge_limit_mw * share(store_->charge_curve)),
            Mw(step_->discharge_limit_mw * share(store_->discharge_curve))};
  }

  /// The part of its rating that ends the step within `allowed`, or else as near to it as can be.
  [[nodiscard]] PowerRange range(Mwh level, LevelRange allowed) const {
    const PowerRange rated = rating(level);
    const Mwh idle = level_after(level, Mw());
    const Mw filling = rated.clamp(power_to_add(allowed.high - idle, length_));
    return {filling,
            PowerRange{filling, rated.high}.clamp(power_to_add(allowed.low - idle, length_))};
  }

 private:
  const Store* store_;
  const Store::Step* step_;
  Hours length_;
};

/// For the end of each step, the levels from which a store can meet all later demand, and end
/// within `last`.
std::vector<LevelRange> viable_levels(const Store& store, Hours step, LevelRange last);

/// Widens the limits of the level wherever the store cannot keep them from `start`, and returns the
/// levels at which it can end.
LevelRange relax_to_reach(Store& store, Hours step, Mwh start);

}  // namespace derfolio
