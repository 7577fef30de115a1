#pragma once

#include <span>

#include "derfolio/core/matrix.hpp"
#include "derfolio/core/time_grid.hpp"

/// Moment matching, which takes the sampling noise out of a few scenarios.
namespace derfolio {

/// One source's independent standard normal shocks, by scenario and time.
struct Shocks {
  Matrix values;
  std::size_t start_draws = 0;  ///< The first columns, which lie before the grid.
  Minutes tick{60};
};

/// Gives each shock a mean of 0 over the scenarios. Within each day, the slowest waves of all
/// sources get a variance of 1, and no correlation with each other or with the rest.
void match_shocks(std::span<Shocks> sources, const TimeGrid& grid);

/// Gives each column of centred values a variance of 1.
void match_variance(Matrix& by_scenario);

}  // namespace derfolio
