#pragma once

#include <string>
#include <vector>

#include "derfolio/plan/planner.hpp"

namespace derfolio {

/// One quantity of a schedule, by step and scenario.
struct Track {
  std::string name;  ///< Such as `surplus_mw` or `battery.level_mwh`.
  std::string unit;
  Matrix values;
};

/// Everything that varies by scenario. All windows of a portfolio give the same list.
std::vector<Track> tracks_of(const Plan& plan);

}  // namespace derfolio
