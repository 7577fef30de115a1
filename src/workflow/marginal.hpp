#pragma once

#include <vector>

#include "derfolio/workflow/cluster.hpp"
#include "derfolio/workflow/session.hpp"

namespace derfolio {

/// Scores each ranged flexibility alone on the winner's sites, from zero to the top of its range.
/// The outcome must have its details.
std::vector<MarginalPoint> marginal_benefits(const Session& session, const Outcome& outcome,
                                             Cluster* cluster, Monitor& monitor);

}  // namespace derfolio
