#pragma once

#include "workflow/backtests.hpp"
#include "workflow/full_runs.hpp"

namespace derfolio {

/// What a recommendation is made with.
struct Recommending {
  Backtests* backtests;  ///< Null if it rests on the plan.
  Cluster* cluster;
  Appraiser* appraiser;
  const FullRuns* runs;
  bool sensitivity;
};

/// Compares candidates around the finalists of a concluded search, and sets the outcome's
/// recommendation. Without `backtests`, it rests on the finalists' validation, or else on the plan.
void add_recommendation(const Session& session, const Recommending& means, Monitor& monitor,
                        Outcome& outcome);

}  // namespace derfolio
