#pragma once

#include <optional>
#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"

namespace derfolio {

inline const std::vector<std::string> heat_keys{
    "heat_demand_mw", "heat_per_power",    "boiler_eur_per_mwh", "boiler_mw",
    "heat_store_mwh", "capex_eur_per_mwh", "loss_per_hour",      "edge"};

/// A heat demand that a CHP plant serves, with a boiler and a store.
class HeatCustomer {
 public:
  /// Reads the `heat_keys`, but for the store's size and cost.
  explicit HeatCustomer(const AssetInput& input);

  [[nodiscard]] HeatSupply supply(StepRange steps, double store_mwh) const;
  /// Whether the boiler alone is too small at times.
  [[nodiscard]] bool needs_the_plant() const;

 private:
  HeatSupply whole_;  ///< Over the study, with a store of 1 MWh.
};

}  // namespace derfolio
