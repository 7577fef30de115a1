#pragma once

#include <cstddef>

#include "simulate/cell.hpp"

/// The delivery of plants with commitment, heat or a solar field.
namespace derfolio {

/// One plant in one step.
struct PlantStep {
  std::size_t index;
  Cell cell;
  const PlantState& before;
};

/// Keeps its power within its ramps, its minimum times and the heat that drives it.
void limit_plant(const Problem& truth, Schedule& schedule, const PlantStep& step);

/// Books its starts and stops, and balances its heat, at the power that it ends up with.
void complete_plant(const Problem& truth, Schedule& schedule, const PlantStep& step);

/// The highest power up to the given one at which a plant can run, or else 0.
Mw running_power(const Generator& plant, Mw most);

}  // namespace derfolio
