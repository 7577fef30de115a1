#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/score/evaluator.hpp"
#include "derfolio/score/statement.hpp"

namespace derfolio {

/// One plant of a Monte Carlo fleet.
struct Plant {
  std::size_t slot = 0;  ///< The site whose profile and costs it has.
  double size_mw = 0;
};

/// The plants of the fleet with this number. They depend on the study's seed and that alone.
std::vector<Plant> draw_plants(const Study& study, double total_mw, std::size_t number);

/// A portfolio's flexibility, beside many fleets of sites.
struct FleetSample {
  double total_mw = 0;
  std::vector<Portfolio> portfolios;
  /// Over the fleets. It adds `gain_eur`, the profit beyond that of the same fleet alone.
  Statement statement;
  bool converged = false;
};

/// Throws `InputError` if no fleet can be drawn for this portfolio.
void check_fleets(const Study& study, const Portfolio& portfolio);

/// Draws and runs fleets in parallel, until the standard errors are small enough.
FleetSample sample_fleets(const Evaluator& evaluator, const Portfolio& portfolio, Monitor& monitor);

}  // namespace derfolio
