#pragma once

#include <memory>

#include "search/scoreboard.hpp"

namespace derfolio::search {

/// The interface of a search: one way to get from a generation to the next.
class Evolution {
 public:
  Evolution() = default;
  Evolution(const Evolution&) = delete;
  Evolution& operator=(const Evolution&) = delete;
  virtual ~Evolution() = default;

  /// Sets the population, and what only this way knows: a bound, or a reason of its own to stop.
  virtual Generation next() = 0;
  /// Is called with the last generation.
  virtual void conclude(Generation& /*last*/) {}
};

std::unique_ptr<Evolution> make_elitist(const Problem& problem, const Settings& settings,
                                        Scoreboard& scores);
std::unique_ptr<Evolution> make_cut_search(const Problem& problem, const Settings& settings,
                                           Scoreboard& scores);
std::unique_ptr<Evolution> make_nsga2(const Problem& problem, const Settings& settings,
                                      Scoreboard& scores);

}  // namespace derfolio::search
