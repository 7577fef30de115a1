#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "derfolio/operation/strategy.hpp"
#include "derfolio/score/evaluation.hpp"

namespace derfolio {

/// Runs portfolios through all windows under one strategy, in parallel by work stealing.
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
  [[nodiscard]] StrategyKind strategy() const { return kind_; }
  [[nodiscard]] std::optional<Problem> bidding_program(const Portfolio& portfolio,
                                                       std::size_t window) const {
    return strategy_->bidding_program(portfolio, window);
  }
  [[nodiscard]] bool carries_state() const { return strategy_->carries_state(); }
  [[nodiscard]] std::size_t portfolios_per_pass() const { return strategy_->portfolios_per_pass(); }
  [[nodiscard]] bool has_bounds() const { return strategy_->has_bounds(); }

 private:
  const ScenarioSet* scenario_set_;
  StrategyKind kind_;
  std::unique_ptr<Strategy> strategy_;
};

}  // namespace derfolio
