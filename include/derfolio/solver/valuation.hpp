#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "derfolio/model/problem.hpp"
#include "derfolio/solver/solver.hpp"

namespace derfolio {

class LimitPrices;

/// Values any fleet in a window by its best response to fixed shadow prices.
///
/// The value is the Lagrangian of the window's relaxation. So it is linear in the fleet, it is
/// never below the best objective of that fleet, and it equals it for the fleet that the prices
/// came from. Under a grid limit, that is so once `limit_value_eur` is added. The window must
/// outlive the valuation.
class Valuation {
 public:
  /// Moves the prices into the range where the bound holds, so they need not be accurate.
  Valuation(const Problem& problem, ShadowPrices shadow_prices);
  Valuation(const Valuation&) = delete;
  Valuation& operator=(const Valuation&) = delete;
  ~Valuation();

  /// The worth of stored energy is taken from the stores of `reference`, which must have the same
  /// stores as `fleet` at any size. Parts that share a reference add up to a bound on their sum.
  /// A store that may offer capacity is known by its name, and must be in the window at some size.
  [[nodiscard]] double value_eur(const Devices& fleet, const Devices& reference) const;
  /// What the grid limit is worth, whatever the fleet.
  [[nodiscard]] double limit_value_eur() const;

 private:
  /// The end of the bid's range that gains most, if that is the grid limit.
  [[nodiscard]] std::optional<double> limited_bid_mw(std::size_t step) const;
  [[nodiscard]] double bid_value(const Devices& fleet) const;
  [[nodiscard]] double site_value(const Devices& fleet) const;
  [[nodiscard]] double generator_value(const Generator& generator) const;

  const Problem* problem_;
  const Prices* prices_;
  ShadowPrices duals_;
  std::unique_ptr<LimitPrices> limits_;
};

}  // namespace derfolio
