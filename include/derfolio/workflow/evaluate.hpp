#pragma once

#include <cstddef>

#include "derfolio/workflow/session.hpp"

namespace derfolio {

/// What `evaluate` tests and keeps beyond a portfolio's score.
struct EvaluateOptions {
  bool showcase = false;     ///< Keep the schedules and scenario fans, for a result file.
  std::size_t validate = 0;  ///< The number of fresh scenarios to test the bids on.
  bool backtest = false;     ///< Also operate it through what really happened.
  bool fleets = false;       ///< Also run the flexibility beside Monte Carlo fleets of sites.
  bool sensitivity = false;  ///< Also rank the inputs by their effect on the NPV.
};

/// Scores one portfolio, and its sites alone beside it.
Outcome evaluate(const Session& session, const Portfolio& portfolio,
                 const EvaluateOptions& options = {});

/// The window that holds a day. Throws `InputError` if it lies outside the study.
std::size_t window_of(const Study& study, Date day);

/// The bids and the dispatch of one window.
Plan plan_window(const Session& session, const Portfolio& portfolio, std::size_t window);

/// The same as the backtest runs it, which goes through all earlier windows. Throws `InputError` if
/// the study has no backtest.
Plan backtest_window(const Session& session, const Portfolio& portfolio, std::size_t window);

}  // namespace derfolio
