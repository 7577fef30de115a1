#pragma once

#include <vector>

#include "derfolio/operation/evaluator.hpp"

namespace derfolio {

/// Runs a portfolio with its plans, and gives the windows that end furthest below their bound to
/// branch and cut. The result scores no worse than the plain run.
std::vector<WindowResult> run_polished(const Evaluator& evaluator, const Portfolio& portfolio,
                                       Monitor& monitor);

}  // namespace derfolio
