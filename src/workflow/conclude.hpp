#pragma once

#include <cstddef>

#include "workflow/backtests.hpp"
#include "workflow/full_runs.hpp"

namespace derfolio {

/// The settings of `conclude`: how many finalists are run in full, and which tests they get.
struct Conclusion {
  std::size_t finalists = 1;
  bool polish = false;
  std::size_t validation_scenarios = 0;
  bool showcase = false;
  Backtests* backtests = nullptr;  ///< Null for no backtest.
  bool sensitivity = false;
  Appraiser* appraiser = nullptr;  ///< One that is to remember its runs for later.
  FullRuns* runs = nullptr;        ///< Those of a search.
};

/// Runs the finalists in full, and sets the outcome's finalists and details.
/// If it is interrupted, the outcome is left as it was.
void conclude(const Session& session, const Conclusion& conclusion, Monitor& monitor,
              Outcome& outcome);

}  // namespace derfolio
