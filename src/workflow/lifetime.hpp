#pragma once

#include "derfolio/results/outcome.hpp"
#include "derfolio/score/appraiser.hpp"

namespace derfolio {

/// Adds the business cases and the years of the best portfolio to the details of an outcome.
void add_lifetime(Appraiser& appraiser, bool sensitivity, Outcome& outcome);

/// The tables on an investment's later years and sensitivity, as far as they apply. `name` leads
/// their titles.
std::vector<Breakdown> lifetime_breakdowns(Appraiser& appraiser, const Investment& investment,
                                           const std::string& name, bool sensitivity);

}  // namespace derfolio
