#pragma once

#include <optional>

#include "derfolio/search/upper_bound.hpp"
#include "search/scoreboard.hpp"

namespace derfolio::search {

/// The genome that is likeliest to displace one of the best real scores by more than the tolerance,
/// if any is. Its score is relaxed. With a bound, it may also be an unscored neighbour of the best.
std::optional<Genome> next_finalist(const Problem& problem, const Scoreboard& scores,
                                    const UpperBound* bound, double tolerance);

}  // namespace derfolio::search
