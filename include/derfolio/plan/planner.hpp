#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>

#include "derfolio/market/window_result.hpp"
#include "derfolio/solver/solver.hpp"
#include "derfolio/study/scenario_set.hpp"

namespace derfolio {

/// What a run should do beyond the study's settings.
struct Request {
  bool plan = false;    ///< Keep each window's problem and schedule.
  bool slopes = false;  ///< Work out a cut, if there are bounds.
  std::optional<SolverSettings> solver = {};
  bool accounts = false;
  std::span<const Position> sold = {};  ///< By window: positions to keep.
  WhatIf what_if = {};
  bool marks_unmet =
      false;  ///< A portfolio without a schedule is marked infeasible, and nothing is thrown.

  [[nodiscard]] Detail detail() const { return {.plan = plan, .accounts = accounts}; }
};

/// Scores a portfolio on one window at a time, between fixed levels and knowing each scenario's
/// whole window. It keeps no state, so any number of threads may run one at once.
class Planner {
 public:
  Planner() = default;
  Planner(const Planner&) = delete;
  Planner& operator=(const Planner&) = delete;
  virtual ~Planner() = default;

  /// Depends on its arguments alone.
  [[nodiscard]] virtual WindowResult run(const Portfolio& portfolio, std::size_t window,
                                         const Request& request, const Monitor& monitor) const = 0;

  /// How many portfolios should pass a window together, while its data is in the cache.
  [[nodiscard]] virtual std::size_t portfolios_per_pass() const { return 1; }
};

/// Stage 1. The scenarios must outlive it.
std::unique_ptr<Planner> make_forecast_planner(const ScenarioSet& scenario_set);
/// Stage 2. The scenarios must outlive it.
std::unique_ptr<Planner> make_stochastic_planner(const ScenarioSet& scenario_set);

}  // namespace derfolio
