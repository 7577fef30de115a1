#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/plan/planner.hpp"
#include "derfolio/score/evaluation.hpp"
#include "derfolio/simulate/environment.hpp"

namespace derfolio {

/// Runs portfolios through all windows under one strategy, by the plan or in the simulator.
/// Portfolios, and windows that carry no state, run in parallel by work stealing.
/// The scenario set must outlive it. Each method throws `Interrupted` if the monitor asks.
class Evaluator {
 public:
  Evaluator(const ScenarioSet& scenario_set, StrategyKind strategy);

  using Done = std::function<void(std::size_t, Evaluation)>;

  /// Calls `done` from any thread, as each portfolio is finished.
  void evaluate(std::span<const Portfolio> portfolios, const Request& request, const Done& done,
                const std::string& task, Monitor& monitor) const;
  [[nodiscard]] std::vector<Evaluation> evaluate(std::span<const Portfolio> portfolios,
                                                 Monitor& monitor = Monitor::none()) const;

  /// The score of a portfolio's windows. Where the study ranks by the NPV, that may take further
  /// runs.
  [[nodiscard]] Evaluation score(const Portfolio& portfolio, std::span<const WindowResult> windows,
                                 Monitor& monitor) const;

  /// The result of each window.
  [[nodiscard]] std::vector<WindowResult> run(const Portfolio& portfolio, const Request& request,
                                              const std::string& task, Monitor& monitor) const;
  /// By portfolio: the results of `count` windows. They must be all, if the strategy carries state.
  [[nodiscard]] std::vector<std::vector<WindowResult>> run_windows(
      std::span<const Portfolio> portfolios, std::size_t first, std::size_t count,
      const Request& request, Monitor& monitor) const;
  /// Names the day in a `RunError`, and the time in `Unmet`.
  [[nodiscard]] WindowResult run_window(const Portfolio& portfolio, std::size_t window,
                                        const Request& request, const Monitor& monitor) const;

  [[nodiscard]] const Study& study() const { return scenario_set_->study(); }
  [[nodiscard]] const ScenarioSet& scenario_set() const { return *scenario_set_; }
  [[nodiscard]] StrategyKind strategy() const { return kind_; }
  /// The one program that decides a window's day-ahead bids, if there is such a thing.
  [[nodiscard]] std::optional<Problem> bidding_program(const Portfolio& portfolio,
                                                       std::size_t window) const;
  /// Whether a window starts where the last one ended.
  [[nodiscard]] bool carries_state() const { return environment_ && environment_->carries_state(); }
  [[nodiscard]] std::size_t portfolios_per_pass() const {
    return planner_ ? planner_->portfolios_per_pass() : 1;
  }
  [[nodiscard]] bool has_bounds() const {
    return method_ == Method::stochastic && study().is_linear_in_its_sizes();
  }

 private:
  class Tally;

  /// By portfolio, then by window.
  std::vector<std::vector<WindowResult>> run_pass(std::span<const Portfolio> portfolios,
                                                  StepRange windows, const Request& request,
                                                  Tally& tally, const Monitor& monitor) const;

  const ScenarioSet* scenario_set_;
  StrategyKind kind_;
  Method method_;
  std::unique_ptr<Planner> planner_;          ///< Null if the strategy is simulated.
  std::unique_ptr<Environment> environment_;  ///< Null if it is planned.
};

}  // namespace derfolio
