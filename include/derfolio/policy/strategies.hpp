#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/core/monitor.hpp"
#include "derfolio/simulate/policy.hpp"
#include "derfolio/solver/solver.hpp"

/// Each simulated method as a pair of policies.
namespace derfolio {

/// A schedule for a whole day that the intraday strategy has made. Its bid is all that it means to
/// have sold.
struct Revision {
  std::size_t round;     ///< 0 for the day-ahead auction, and then each intraday auction.
  bool at_gate;          ///< Else it was made for the delivery that follows that gate.
  std::size_t measured;  ///< The first step that it took from a forecast.
  Schedule schedule;
};

/// What policies tell of their own work.
struct PolicyLog {
  SolverNotes notes;
  std::vector<Revision> revisions;
};

/// How a strategy is set up for one run. All that it refers to must outlive the strategy.
struct StrategySetup {
  const Study& study;
  const Portfolio& portfolio;
  SolverSettings solver;
  /// By window: positions that were taken elsewhere, and are to be kept. It may be empty.
  std::span<const Position> sold;
  PolicyLog& log;
  const Monitor& monitor;
};

/// The policies get their settings from the study, but none of its series. Both plans have no
/// strategy.
Strategy make_strategy(Method method, const StrategySetup& setup);

/// The problem that the intraday strategy solves at a day-ahead gate.
Problem intraday_bidding_problem(const Information& known, StepRange day);

}  // namespace derfolio
