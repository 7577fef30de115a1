#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// The totals of a household pool in a window. All but the lists are means over the scenarios.
struct HouseholdTally {
  /// What the houses exchange with their supplier.
  struct Trade {
    double bought_mwh = 0;
    double sold_mwh = 0;
    double bill_eur = 0;

    void add(const Trade& other, double weight);
  };

  double load_mwh = 0;
  double pv_mwh = 0;
  Trade with_battery;
  Trade pv_only;
  double reserve_mwh = 0;
  double undelivered_mwh = 0;
  std::vector<double> own_eur;      ///< Lower bills and stored energy, less imbalance and wear.
  std::vector<double> reserve_eur;  ///< After penalties, and before it is shared.
  double grid_feed_in_mwh =
      0;  ///< What the batteries add both to what is bought and to what is sold.
};

HouseholdTally tally_of(const Problem& problem, const Schedule& schedule, std::size_t meter);

}  // namespace derfolio
