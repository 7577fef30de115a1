#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

#include "derfolio/core/matrix.hpp"

/// What a `Generator` may have beyond its levels. docs/plants.md has the equations.
namespace derfolio {

/// How far power may change from one step to the next.
struct Ramps {
  double up_mw = std::numeric_limits<double>::infinity();
  double down_mw = std::numeric_limits<double>::infinity();
};

/// The rules of starting and stopping. A start or a stop may always span `min_mw`.
struct UnitCommitment {
  double min_mw = 0;
  double start_eur = 0;
  double stop_eur = 0;
  Ramps ramps = {};
  std::size_t min_up_steps = 1;
  std::size_t min_down_steps = 1;
  /// The power at which the plan starts. Without it, the last step comes before the first.
  std::optional<double> initial_mw = {};
};

/// A tank beside a plant. Levels are MWh of heat.
struct HeatStore {
  double capacity_mwh = 0;
  double start_mwh = 0;  ///< The level at which the plan starts.
  double keep = 1;       ///< The share that is left after a step.
};

/// A heat demand that the plant shares with a boiler. The store ends a window as it began.
struct HeatSupply {
  std::vector<double> demand_mw;
  double heat_per_power = 1;
  double boiler_mw = std::numeric_limits<double>::infinity();
  std::vector<double> boiler_eur_per_mwh = {};  ///< Per MWh of heat, by step.
  HeatStore store = {};
};

/// The heat of a solar thermal plant, whose generator is the power block.
struct SolarField {
  /// A corner of the power block's curve.
  struct Point {
    double heat_mw;
    double power_mw;
  };
  /// Into the store, or out of it. The flow is 0, or within these limits.
  struct Pipe {
    double min_mw = 0;
    double max_mw = 0;
    double efficiency = 1;
  };

  Matrix heat_mw;            ///< What the field could give.
  std::vector<Point> block;  ///< From the lowest load up. The block runs on the lines between.
  double start_loss_mwh = 0;
  HeatStore store = {};
  Pipe charge = {};
  Pipe discharge = {};
  double end_low_mwh = 0;  ///< Or as much as the sun allows.
  double end_high_mwh = 0;
};

/// What a plant does beside its power, by step and scenario. The tables that a plant has no use for
/// are empty.
struct PlantDispatch {
  Matrix on;
  Matrix starts;
  Matrix stops;
  Matrix heat_level_mwh;  ///< At the end of the step.
  Matrix boiler_mw;
  Matrix field_mw;
  Matrix heat_charge_mw;
  Matrix heat_discharge_mw;
};

}  // namespace derfolio
