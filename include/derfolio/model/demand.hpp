#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/model/plant.hpp"

namespace derfolio {

/// A consumer that offers several profiles for the window. One is chosen along with the bids.
struct Demand {
  struct Profile {
    std::string name;
    std::vector<double> load_mw;
    double price_eur = 0;  ///< What the consumer is paid if it is chosen.
    double min_mwh = 0;
  };

  std::string name;
  std::vector<Profile> profiles;  ///< The default first.
  std::vector<double> tariff_eur_per_mwh;
  /// This and the next are how far the load may leave its profile, as shares of it.
  double tolerance_down = 0;
  double tolerance_up = 0;
  Ramps ramps = {};  ///< A profile's own changes are always allowed.
  std::optional<std::size_t> chosen = {};
  std::size_t bus = 0;
};

struct DemandDispatch {
  std::vector<double> weights;  ///< By profile: 1 for the chosen one, unless it is a relaxation.
  Matrix load_mw;

  [[nodiscard]] std::size_t chosen() const;
};

}  // namespace derfolio
