#pragma once

#include <string>
#include <vector>

#include "derfolio/core/time_grid.hpp"
#include "derfolio/model/capacity.hpp"
#include "derfolio/model/devices.hpp"

namespace derfolio {

/// A study's `[market.capacity.NAME]`. Series are by step, and prices per MW and hour.
struct CapacityMarket : CapacityRules {
  /// The shares of an offer that are called.
  struct Calls {
    std::vector<double> up;
    std::vector<double> down;
  };

  Minutes block{240};
  Minutes gate{540};  ///< On the clock of the day before.
  double volume_mw = 0;
  std::vector<std::string> assets;
  std::vector<double> forecast;
  std::vector<double> actual;
  std::vector<double> marginal;  ///< Empty unless the auction is pay-as-bid.
  std::vector<double> energy_eur_per_mwh;
  Calls expected;
  Calls real;

  /// On its forecasts, with all offers open that its assets may make.
  [[nodiscard]] CapacityProduct product(const Devices& devices, const TimeGrid& grid,
                                        StepRange steps) const;
};

}  // namespace derfolio
