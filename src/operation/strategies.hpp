#pragma once

#include <memory>

#include "derfolio/operation/strategy.hpp"

namespace derfolio {

std::unique_ptr<Strategy> make_forecast_strategy(const Marketplace& marketplace);
std::unique_ptr<Strategy> make_stochastic_strategy(const Marketplace& marketplace);
std::unique_ptr<Strategy> make_greedy_strategy(const Marketplace& marketplace);

/// All that follows from a schedule alone.
WindowResult result_of(Plan plan, const Request& request);

}  // namespace derfolio
