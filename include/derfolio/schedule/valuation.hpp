#pragma once

#include "derfolio/schedule/solver.hpp"
#include "derfolio/schedule/window.hpp"

namespace derfolio {

/// Values any fleet in a window by its best response to fixed shadow prices.
///
/// The value is the Lagrangian of the window's relaxation. So it is linear in the fleet, it is
/// never below the best objective of that fleet, and it equals it for the fleet that the prices
/// came from. The window must outlive the valuation.
class Valuation {
 public:
  /// Moves the prices into the range where the bound holds, so they need not be accurate.
  Valuation(const Window& window, ShadowPrices shadow_prices);

  /// The worth of stored energy is taken from the stores of `reference`, which must have the same
  /// stores as `fleet` at any size. Parts that share a reference add up to a bound on their sum.
  [[nodiscard]] double value_eur(const Fleet& fleet, const Fleet& reference) const;

 private:
  [[nodiscard]] double bid_value(const Fleet& fleet) const;
  [[nodiscard]] double site_value(const Fleet& fleet) const;
  [[nodiscard]] double generator_value(const Generator& generator) const;

  const Prices* prices_;
  ShadowPrices duals_;
};

}  // namespace derfolio
