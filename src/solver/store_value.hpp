#pragma once

#include <span>
#include <vector>

#include "derfolio/model/problem.hpp"

namespace derfolio {

/// The prices that a lone store trades against in one scenario.
struct StoreMarket {
  std::span<const double> eur_per_mw;  ///< By step, for power that it delivers.
  double wear_weight = 1;
  double step_hours = 1;
};

/// The duals of the level equations at the store's best response: the worth of a MWh in it.
std::vector<double> stored_energy_values(const Store& store, const StoreMarket& market);

/// The most that the store earns if it may also trade its content at `energy_values`. This bounds
/// its best response for any such values, and is linear in the store's limits.
double store_value(const Store& store, const StoreMarket& market,
                   std::span<const double> energy_values);

}  // namespace derfolio
