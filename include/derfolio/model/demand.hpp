#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/model/plant.hpp"

namespace derfolio {

/// A consumer that offers several profiles for the window. One is chosen along with the bids.
struct Demand {
  /// One course of the load that the consumer offers.
  struct Profile {
    std::string name;
    std::vector<double> load_mw;
    double price_eur = 0;                    ///< What the consumer is paid if it is chosen.
    double min_mwh = 0;                      ///< The least energy of the first day.
    std::vector<double> later_min_mwh = {};  ///< The same after each of the `midnights`.
  };

  std::string name;
  std::vector<Profile> profiles;  ///< The default first.
  std::vector<double> tariff_eur_per_mwh;
  double tolerance_down = 0;  ///< How far the load may fall below its profile, as a share of it.
  double tolerance_up = 0;    ///< How far it may rise above it.
  Ramps ramps = {};           ///< A profile's own changes are always allowed.
  std::optional<std::size_t> chosen = {};
  std::size_t bus = 0;
  std::vector<std::size_t> midnights = {};  ///< The first steps of any later days.

  [[nodiscard]] bool ends_day(std::size_t step) const {
    return step + 1 == profiles.front().load_mw.size() ||
           std::ranges::count(midnights, step + 1) > 0;
  }
};

/// The profile that a demand is given, and its load by step and scenario.
struct DemandDispatch {
  std::vector<double> weights;  ///< By profile: 1 for the chosen one, unless it is a relaxation.
  Matrix load_mw;

  [[nodiscard]] std::size_t chosen() const;
};

}  // namespace derfolio
