#pragma once

#include <optional>

#include "solver/window_lp.hpp"

namespace derfolio {

/// The part of a `Valuation` that comes from a program's limits. A store's offers tie all scenarios
/// together, so its best response would be a program of its own. The solver's duals stand in for
/// it.
class LimitPrices {
 public:
  /// Both must outlive it.
  LimitPrices(const Problem& problem, const ShadowPrices& duals);

  /// What the room for offers takes from a MW that is exported.
  [[nodiscard]] double exchange_eur_per_mw(std::size_t step, std::size_t scenario) const {
    return exchange_.empty() ? 0 : exchange_(step, scenario);
  }
  /// What the grid limit is worth to the offers.
  [[nodiscard]] double grid_value_eur() const { return grid_value_eur_; }

  /// Whether the program has limits on a store of that name.
  [[nodiscard]] bool binds(const Store& store) const { return index_of(store).has_value(); }
  /// The Lagrangian of such a store at any size, which is linear in its limits.
  [[nodiscard]] double store_value_eur(const Store& store) const;

 private:
  [[nodiscard]] std::optional<std::size_t> index_of(const Store& store) const;
  [[nodiscard]] double price(std::size_t limit, std::size_t scenario) const;
  void price_offers();
  [[nodiscard]] double scenario_value_eur(const Store& store, std::size_t index,
                                          std::size_t s) const;

  const Problem* problem_;
  const ShadowPrices* duals_;
  std::optional<WindowLp> lp_;  ///< Empty where there can be no limits.
  Matrix exchange_;
  double grid_value_eur_ = 0;
  std::vector<double> offer_gains_eur_;  ///< Per MW of each offer.
};

}  // namespace derfolio
