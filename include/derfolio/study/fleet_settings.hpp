#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/scenarios/source.hpp"

namespace derfolio {

/// How Monte Carlo fleets are drawn, and when enough have been.
struct FleetSettings {
  /// One type of site, and how common it is.
  struct Technology {
    Source::Kind kind = Source::Kind::pv;
    double weight = 0;            ///< Its share of the plants, by number.
    std::vector<double> classes;  ///< The weight of each size class.
  };

  std::optional<double> total_mw;  ///< By default, the sum of the portfolio's sites.
  std::vector<double> class_edges_kw;
  std::vector<Technology> technologies;  ///< Only those for which a site gives a profile.
  std::vector<std::string> figures{"profit_eur", "output_mwh", "imbalance_mwh"};
  double tolerance = 0.03;
  std::size_t min_count = 10;
  std::size_t max_count = 1'000;
};

}  // namespace derfolio
