#pragma once

#include <cstddef>
#include <functional>

#include "derfolio/core/monitor.hpp"
#include "derfolio/simulate/policy.hpp"

namespace derfolio {

/// One run of a strategy through consecutive windows.
struct Simulation {
  const Environment& environment;
  const Portfolio& portfolio;
  const Strategy& strategy;
  StepRange windows;  ///< If the environment carries state, they start with the first.
  WhatIf what_if = {};
};

/// Is called with each window as it was run and settled, and its position in the study.
using SettledWindow = std::function<void(std::size_t, Plan)>;

/// The only loop through time: gates, awards, set points, delivery and settlement.
/// Throws `Interrupted` if the monitor asks.
void simulate(const Simulation& simulation, const SettledWindow& settled, const Monitor& monitor);

}  // namespace derfolio
