#pragma once

#include <limits>

#include "derfolio/score/breakdown.hpp"

/// The tables that have files of their own. `windows` are the portfolio's, with their accounts.
namespace derfolio {

inline constexpr double no_figure = std::numeric_limits<double>::quiet_NaN();

/// By window, what the auctions earn if each asset trades for itself. Only that is filled in.
std::vector<WindowResult> trade_alone(const Evaluator& evaluator, const Portfolio& portfolio,
                                      Monitor& monitor);

/// Needs the intraday strategy.
Breakdown by_auction(const Evaluator& evaluator, const Portfolio& portfolio,
                     std::span<const WindowResult> windows, Monitor& monitor);

/// It has no rows unless a demand has a choice.
Breakdown by_profile(const Evaluator& evaluator, const Portfolio& portfolio,
                     std::span<const WindowResult> windows, Monitor& monitor);

}  // namespace derfolio
