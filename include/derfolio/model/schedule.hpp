#pragma once

#include <cstddef>

#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/model/problem.hpp"

namespace derfolio {

/// What a store does, by step and scenario.
struct StoreDispatch {
  Matrix charge_mw;
  Matrix discharge_mw;
  Matrix level_mwh;  ///< At the end of the step.
};

/// Bids by step, and the dispatch by step and scenario. The lists follow those of the `Devices`.
struct Schedule {
  Schedule() = default;
  /// With everything at zero, but for the capacity that is sold.
  explicit Schedule(const Problem& problem);

  std::vector<double> bid_mw;
  std::vector<Matrix> curtailed_mw;
  std::vector<Matrix> generated_mw;
  std::vector<StoreDispatch> stores;
  Matrix surplus_mw;
  Matrix shortfall_mw;
  /// Generators run on their convex envelope, and stores may charge and discharge at once.
  bool relaxed = false;
  std::vector<ReserveTrade> reserve;
  /// What the assets that offer reserve declare that they would feed in without a call.
  Matrix baseline_mw;
  std::vector<MeterDispatch> meters;
  std::vector<PlantDispatch> plants;  ///< By generator, unless all are plain.
  std::vector<DemandDispatch> demands;
  std::vector<Matrix> line_mw;
  std::vector<Matrix> connection_mw;  ///< Exports are above zero.
  std::vector<Trade> trades;
  Matrix unserved_mw;  ///< Demand that could not be met. Only a simulation has any.
  std::vector<CapacityTrade> capacity;

  /// All that is sold: the bid and the trades.
  [[nodiscard]] double position_mw(std::size_t step) const;
};

/// A trade in which nothing is offered yet.
ReserveTrade empty_trade(const Problem& problem, const ReserveTerms::Auction& auction);

/// What a schedule's capacity asks of one provider in a step.
inline Readiness readiness_of(const Problem& problem, const Schedule& schedule,
                              std::size_t provider, std::size_t step) {
  return readiness_of(problem.capacity, schedule.capacity, provider, step);
}

/// Sets surplus and shortfall to what closes the energy balance.
void settle(const Problem& problem, Schedule& schedule);

/// Copies the set points of one step, in all scenarios. Bids, offers and calls stay as they are.
void copy_setpoints(const Schedule& from, std::size_t step, Schedule& to, std::size_t to_step);

/// A problem with the schedule that was made for it, or that was really run.
struct Plan {
  Problem window;
  Schedule schedule;
};

}  // namespace derfolio
