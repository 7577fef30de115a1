#pragma once

#include <span>
#include <string>
#include <vector>

#include "derfolio/score/evaluator.hpp"
#include "derfolio/score/operating_year.hpp"

namespace derfolio {

/// A small table on a portfolio's operation. Every output shows it in the same shape.
struct Breakdown {
  struct Column {
    std::string name;
    std::string label;
    std::string unit;  ///< `1` for a share.
  };
  struct Row {
    std::string name;
    std::vector<double> values;  ///< By column. One that does not exist is NaN.
  };

  std::string name;
  std::string title;
  std::vector<Column> columns;
  std::vector<Row> rows = {};
};

/// Those that the study gives rise to. Some take further runs of the portfolio.
/// `windows` must hold their accounts.
std::vector<Breakdown> breakdowns_of(const Evaluator& evaluator, const Evaluation& evaluation,
                                     std::span<const WindowResult> windows, Monitor& monitor);

/// One portfolio's year as it was planned, and as it was earned in the backtest.
struct PlannedAndEarned {
  const OperatingYear& planned;
  const OperatingYear& earned;
};

/// By month, market, asset and day. Their gains are those over `base`.
std::vector<Breakdown> backtest_breakdowns(const Study& study, PlannedAndEarned own,
                                           PlannedAndEarned base);

}  // namespace derfolio
