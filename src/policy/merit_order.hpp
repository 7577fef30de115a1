#pragma once

#include <array>
#include <vector>

#include "derfolio/core/units.hpp"
#include "derfolio/model/reserve.hpp"

namespace derfolio {

/// The power that the assets should add in a step, or take if it is negative, by its cause.
class Need {
 public:
  /// `own_mw` is what the bid lacks. The calls are by service.
  Need(double own_mw, std::array<double, 2> called_mw);

  [[nodiscard]] double mw() const { return mw_; }
  /// How much of it an asset may meet. Calls for a service that it does not serve are closed to it.
  [[nodiscard]] double open_to(Serves serves) const;
  /// An asset has moved this far in the need's direction. That may overshoot it.
  void meet(Serves serves, double mw);

 private:
  [[nodiscard]] double sign() const { return mw_ > 0 ? 1 : -1; }

  std::array<double, 3> parts_;  ///< The calls, then the portfolio's own error.
  double mw_;
};

/// A move that an asset can make in one direction.
struct Option {
  double eur_per_mwh;
  double mw;
  Serves serves;
  double* power_mw;  ///< What the asset adds to the grid.
};

/// The options in one direction, cheapest first. They are used while they beat an imbalance.
class MeritOrder {
 public:
  /// `sign` is that of the power which the options add.
  explicit MeritOrder(double sign) : sign_(sign) {}

  /// A grid limit lets only `tolerated` of a need stay as imbalance. The rest takes any option.
  void reset(EurPerMwh imbalance, Mw tolerated);
  /// Of two at the same cost, the earlier comes first.
  void add(const Option& option);

  /// In EUR per hour, with what would be left to imbalance.
  [[nodiscard]] double cost_of(Need need) const;
  /// Moves the assets.
  void meet(Need need) const;

 private:
  [[nodiscard]] double usable_mw(const Option& option, const Need& need) const;

  double sign_;
  double imbalance_eur_per_mwh_ = 0;
  double tolerated_mw_ = 0;
  std::vector<Option> options_;
};

}  // namespace derfolio
