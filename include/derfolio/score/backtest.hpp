#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/score/statement.hpp"
#include "derfolio/score/validation.hpp"
#include "derfolio/study/support.hpp"

namespace derfolio {

/// What a portfolio would have earned in what really happened. That is one sample, so it has no
/// interval and no CVaR.
struct Backtest {
  double profit_eur = 0;  ///< Per year, after fixed opex.
  double roi = 0;
  Statement statement;
  std::size_t windows_without_schedule = 0;  ///< In these, the controller let the devices rest.
};

/// Runs portfolios through the simulator on the outturn, under the study's `backtest.controller`.
class Backtester {
 public:
  /// The plan's evaluator and the generator of its scenarios must outlive it.
  Backtester(const Evaluator& plan, const ScenarioGenerator& generator);

  /// The portfolios run in parallel. The greedy controller keeps a plan's bids, and no other
  /// needs the bidders' positions.
  [[nodiscard]] std::vector<Backtest> run(std::span<const Bidder> bidders, Monitor& monitor) const;

  /// The first windows of a portfolio's backtest, with their schedules and accounts.
  [[nodiscard]] std::vector<WindowResult> run_windows(const Portfolio& portfolio, std::size_t count,
                                                      Monitor& monitor) const;

 private:
  const Evaluator* plan_;
  ScenarioSet outturn_;
  Environment environment_;
};

/// About how long a backtest takes, in evaluations of the plan. It does not depend on the machine.
double backtest_effort(const Study& study);

/// Where a backtest of this study knows more than an operator would have, or leaves something out.
std::vector<std::string> backtest_warnings(const Study& study);

}  // namespace derfolio
