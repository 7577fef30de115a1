#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/core/time_grid.hpp"
#include "derfolio/core/units.hpp"

namespace derfolio {

/// What is sold in an intraday auction, by step. A purchase is below zero.
struct Trade {
  std::string name;
  std::size_t first_step = 0;
  std::vector<double> price_eur_per_mwh;
  std::vector<double> sold_mw;
};

/// The offers of one reserve product, and what the auction made of them.
struct ReserveAward {
  std::size_t product = 0;
  std::vector<double> price_eur_per_mwh;  ///< What called energy is settled at, by step.
  Matrix offered_mw;   ///< By step and scenario. A single column holds for all scenarios.
  Matrix accepted_mw;  ///< In the same shape.
};

/// The capacity that is sold in one market. Both tables are NaN where its auction is still open.
struct CapacityAward {
  std::vector<double> price_eur_per_mw_hour;
  Matrix mw;  ///< By step and provider.
};

/// All that is sold and promised for some steps. It binds every later decision.
struct Position {
  std::vector<double> bids_mw;  ///< Sold day-ahead, by step.
  std::vector<Trade> trades = {};
  std::vector<ReserveAward> reserve = {};
  std::vector<double> houses_mw = {};  ///< PV less load, as it is declared in the reserve baseline.
  std::vector<std::size_t> profiles = {};  ///< The one that is chosen for each demand.
  std::vector<CapacityAward> capacity = {};

  /// The bid and the trades together.
  [[nodiscard]] Mw energy(std::size_t step) const;
  [[nodiscard]] Position during(StepRange steps) const;
};

}  // namespace derfolio
