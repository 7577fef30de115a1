#include "assets/commitment.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio {

Ramps read_ramps(const AssetInput& input) {
  const auto per_step = [&](const std::string& key) {
    return input.grid.step_hours() * input.table[key].number(range::positive, Ramps().up_mw);
  };
  return {per_step(ramp_keys[0]), per_step(ramp_keys[1])};
}

Commitment::Commitment(const AssetInput& input, double largest_mw)
    : min_load_(input.table["min_load"].number(range::share, 0)) {
  const Field& table = input.table;
  if (table["min_mw"] && table["min_load"])
    table["min_load"].fail("a plant has either min_mw or min_load. Remove one");
  const auto steps = [&](const char* key) {
    const Range within_window{.low = 0,
                              .high = 24 * static_cast<double>(input.grid.extent().window_days)};
    const Minutes time = read_duration(table[key], within_window, input.grid, 0);
    return std::max<std::size_t>(1, static_cast<std::size_t>(time / input.grid.step()));
  };
  const Range power{.low = 0, .high = largest_mw};
  rules_ = {.min_mw = table["min_mw"].number(power, 0),
            .start_eur = table["start_eur"].number(range::not_negative, 0),
            .stop_eur = table["stop_eur"].number(range::not_negative, 0),
            .ramps = read_ramps(input),
            .min_up_steps = steps("min_up_hours"),
            .min_down_steps = steps("min_down_hours"),
            .initial_mw = table["initial_mw"].optional_number(power)};
  if (rules_.initial_mw > 0 && rules_.initial_mw < rules_.min_mw)
    table["initial_mw"].expected("0, or at least min_mw");
}

UnitCommitment Commitment::of(const Generator& plant) const {
  UnitCommitment rules = rules_;
  rules.min_mw = std::max(rules.min_mw, min_load_ * plant.size_mw);
  if (!plant.stepless && plant.size_mw > 0) {
    const double level_mw = plant.power_mw(1);
    rules.min_mw = level_mw * std::max(1.0, std::ceil(rules.min_mw / level_mw - 1e-9));
  }
  if (rules.initial_mw > 0) {
    const double mw =
        std::clamp(*rules.initial_mw, std::min(rules.min_mw, plant.size_mw), plant.size_mw);
    const double possible = plant.stepless ? mw : plant.power_mw(plant.nearest_level(mw));
    rules.initial_mw = rules.min_mw > plant.size_mw * (1 + 1e-9) ? 0 : possible;
  }
  return rules;
}

}  // namespace derfolio
