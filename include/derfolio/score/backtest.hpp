#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/score/statement.hpp"
#include "derfolio/score/validation.hpp"

namespace derfolio {

/// How a portfolio's bids would have fared in what really happened. That is one sample, so it has
/// no interval and no CVaR.
struct Backtest {
  double profit_eur = 0;  ///< Per year, after fixed opex.
  double roi = 0;
  Statement statement;
};

/// Why a study has no backtest; empty if it has.
std::optional<std::string> obstacle_to_backtest(const Study& study);

/// Dispatches every bidder greedily against the outturns, and settles at the real prices.
std::vector<Backtest> backtest(const Study& study, std::span<const Bidder> bidders,
                               Monitor& monitor);

/// Where a backtest of this study knows more than an operator would have.
std::vector<std::string> backtest_warnings(const Study& study);

}  // namespace derfolio
