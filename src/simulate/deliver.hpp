#pragma once

#include <cstddef>
#include <optional>

#include "derfolio/model/schedule.hpp"
#include "simulate/grid_protection.hpp"

namespace derfolio {

/// Turns set points into what the devices really do. It changes only what they cannot follow, and
/// the settlement then finds the difference as imbalance.
class Delivery {
 public:
  /// The plan is a window as it turns out, and must stay in place.
  Delivery(Plan& plan, bool heeds_curves);

  /// Completes one step of the schedule, in all scenarios. `state` is that before the step.
  void run(std::size_t t, const State& state);

 private:
  /// A level before a step, as if that step's calls of capacity had come first.
  [[nodiscard]] Mwh after_calls(std::size_t index, std::size_t t, Mwh level) const;
  [[nodiscard]] Mwh left_by_calls(std::size_t index, std::size_t t, Mwh level) const;
  void limit_store(std::size_t index, Cell cell, Mwh level);
  void move_level(std::size_t index, Cell cell, Mwh level);
  void read_meter(std::size_t index, Cell cell);

  const Problem* truth_;
  Schedule* schedule_;
  bool heeds_curves_;
  std::optional<GridProtection> protection_;
};

}  // namespace derfolio
