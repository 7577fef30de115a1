#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/assets/household_pool.hpp"

namespace derfolio::homes {

/// What all houses of a pool did in a step.
struct PoolStep {
  double battery_mw = 0;  ///< After the auxiliaries. Discharge is positive.
  double charge_mw = 0;
  double delivered_mw = 0;  ///< Of the call.
  double unannounced_mw = 0;
};

/// The batteries of a pool's sample houses, as time goes on. Powers of a house are in kW.
class PoolState {
 public:
  PoolState(const HouseholdPool& pool, std::span<const double> sizes, double step_hours);

  [[nodiscard]] const HouseholdPool& pool() const { return *pool_; }
  /// Over all the pool's houses.
  [[nodiscard]] double in_mega(std::span<const double> by_sample) const;
  [[nodiscard]] double level_mwh() const { return in_mega(levels_kwh_); }
  [[nodiscard]] double capacity_mwh() const { return mega_per_kilo * units_ * rating_.kwh; }

  /// By sample, what it can keep up over a block, if `drain_kwh` leaves it before the block ends.
  [[nodiscard]] std::vector<double> bands_kw(std::span<const double> drain_kwh, double block_hours,
                                             bool up) const;

  /// Serves the houses first, and then `call` times their bands, which may be empty.
  PoolStep run(std::size_t step, std::span<const double> bands_kw, double call);

  /// The meters of the step just run. `paid` says if what was delivered is settled as reserve.
  [[nodiscard]] Meter::Reading reading(bool paid) const;

 private:
  const HouseholdPool* pool_;
  double units_;
  HomeBattery::Rating rating_;
  double step_hours_;
  std::vector<double> levels_kwh_;
  // These are of the step just run.
  std::vector<double> earlier_levels_kwh_;
  std::vector<double> given_kw_;
  std::vector<double> taken_kw_;      ///< From the grid.
  std::vector<double> delivered_kw_;  ///< Upward is positive.
};

}  // namespace derfolio::homes
