#pragma once

#include "derfolio/operation/marketplace.hpp"
#include "operation/greedy/outlook.hpp"

namespace derfolio::greedy {

/// The sum of the sites' forecasts, for each step of a window.
std::vector<double> forecast_mw(const Marketplace& marketplace, const Portfolio& portfolio,
                                std::size_t window);

/// By step and scenario: how far the sites are expected to exceed their forecast, as seen when the
/// reserve auction for that step closes.
Matrix expected_error_mw(const Marketplace& marketplace, const Outlook& outlook,
                         const Portfolio& portfolio, std::size_t window);

}  // namespace derfolio::greedy
