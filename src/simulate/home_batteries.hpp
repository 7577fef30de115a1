#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/simulate/home_pool.hpp"
#include "derfolio/simulate/policy.hpp"

namespace derfolio {

/// The delivery of houses that run their own batteries. Each serves its house first, and then its
/// band of any call.
class HomeBatteries {
 public:
  /// The environment must outlive it.
  HomeBatteries(const Environment& environment, const Portfolio& portfolio);

  [[nodiscard]] std::vector<Matrix> first_levels_kwh() const;
  /// Tells each meter what some of its houses would sell while others buy.
  void describe_meters(Devices& devices, StepRange steps) const;
  /// Completes one step of the schedule, and moves the houses' levels.
  void run(std::size_t step, const Setpoints& setpoints, const Problem& truth, State& state);

 private:
  /// What the houses of one pool did in a step.
  struct PoolStep {
    double battery_mw = 0;  ///< After the auxiliaries. Discharge is positive.
    double charge_mw = 0;
    double delivered_mw = 0;  ///< Of the call.
    double unannounced_mw = 0;
    std::vector<double> taken_kw;      ///< From the grid, by sample.
    std::vector<double> delivered_kw;  ///< By sample. Upward is positive.
  };

  /// `call` is the signed share of its band that each house is asked for.
  void run_pool(std::size_t pool, std::size_t step, std::span<const double> bands_kw, double call,
                std::span<double> levels_kwh);
  /// Returns whether what was delivered is paid for.
  bool settle_offer(const HouseBands& bands, const Setpoints& setpoints, const Problem& truth,
                    std::size_t path);
  [[nodiscard]] Meter::Reading reading(std::size_t pool, bool paid) const;
  /// In the scenario of a path, or in all if they are alike.
  void write(Matrix& table, std::size_t t, std::size_t path, double value) const;

  const Study* study_;
  std::size_t paths_;
  std::vector<HomePool> pools_;
  std::vector<const HouseholdPool*> assets_;
  std::vector<PoolStep> steps_;
  std::vector<double> given_kw_;
  std::vector<double> earlier_levels_kwh_;
};

}  // namespace derfolio
