#pragma once

#include "derfolio/study/scenario_set.hpp"
#include "operation/greedy/outlook.hpp"

namespace derfolio::greedy {

/// The sum of the sites' forecasts, for each step of a window.
std::vector<double> forecast_mw(const ScenarioSet& scenario_set, const Portfolio& portfolio,
                                std::size_t window);

/// By step and scenario: how far the sites are expected to exceed their forecast, as seen when the
/// reserve auction for that step closes.
Matrix expected_error_mw(const ScenarioSet& scenario_set, const Outlook& outlook,
                         const Portfolio& portfolio, std::size_t window);

}  // namespace derfolio::greedy
