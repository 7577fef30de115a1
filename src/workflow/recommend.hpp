#pragma once

#include "workflow/backtests.hpp"

namespace derfolio {

/// Compares candidates around the finalists of a concluded search, and sets the outcome's
/// recommendation. Without `backtests`, it rests on the finalists' validation, or else on the plan.
void add_recommendation(const Session& session, Backtests* backtests, Cluster* cluster,
                        Monitor& monitor, Outcome& outcome);

}  // namespace derfolio
