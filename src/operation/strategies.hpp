#pragma once

#include <memory>

#include "derfolio/operation/strategy.hpp"

namespace derfolio {

std::unique_ptr<Strategy> make_forecast_strategy(const ScenarioSet& scenario_set);
std::unique_ptr<Strategy> make_stochastic_strategy(const ScenarioSet& scenario_set);
std::unique_ptr<Strategy> make_greedy_strategy(const ScenarioSet& scenario_set);
std::unique_ptr<Strategy> make_rolling_strategy(const ScenarioSet& scenario_set);
std::unique_ptr<Strategy> make_self_consumption_strategy(const ScenarioSet& scenario_set);
std::unique_ptr<Strategy> make_intraday_strategy(const ScenarioSet& scenario_set);

/// The window for a solver, with all that the request holds fixed.
Problem program_of(const ScenarioSet& scenario_set, const Portfolio& portfolio, std::size_t window,
                   const Request& request);

/// All that follows from a schedule alone.
WindowResult result_of(Plan plan, const Request& request);
/// The same of a solver's schedule, after the check of its delivery.
WindowResult result_of(Problem window, WindowSolution solution, const Request& request);

}  // namespace derfolio
