#pragma once

#include <vector>

#include "derfolio/workflow/session.hpp"

namespace derfolio {

/// `windows` are the portfolio's results, with their plans.
Details details_of(const Session& session, const Portfolio& portfolio,
                   std::vector<WindowResult> windows, Monitor& monitor);

/// Adds what a user should know of how the evaluations came about.
void warn_about_solves(Outcome& outcome);

}  // namespace derfolio
