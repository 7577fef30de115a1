#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/study/scenario_set.hpp"

namespace derfolio::homes {

/// How the aggregator's bids fare. That is the same for all portfolios.
struct Tenders {
  struct Tender {
    std::size_t product = 0;
    std::vector<double> bid_eur_per_mwh;
    Matrix room_mw;  ///< What the auction takes at the bid, by step and course.
    Matrix activation;
  };

  explicit Tenders(const ScenarioSet& scenario_set);

  /// At most one for each direction: replacement reserve if there is any, else secondary.
  std::vector<Tender> tenders;
  std::vector<StepRange> blocks;
  std::vector<std::size_t> closure;  ///< By step: how many steps had ended when its auction closed.
  std::size_t courses = 1;           ///< The scenarios, or 1 if they are all alike.
};

}  // namespace derfolio::homes
