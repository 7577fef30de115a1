#pragma once

#include <vector>

#include "derfolio/score/evaluator.hpp"

namespace derfolio {

/// Gives the windows that end furthest below their bound to branch and cut. `windows` are the
/// portfolio's results; they score no worse afterwards.
void polish(const Evaluator& evaluator, const Portfolio& portfolio,
            std::vector<WindowResult>& windows, Monitor& monitor);

}  // namespace derfolio
