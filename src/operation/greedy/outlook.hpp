#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "derfolio/study/study.hpp"

namespace derfolio::greedy {

/// A price by step. It is absent until there is a past to tell it from.
using Guess = std::vector<std::optional<double>>;

/// What the operator makes of the markets' past. It is the same for all portfolios and scenarios,
/// and no entry rests on a step that had not ended when it is used.
struct Outlook {
  struct Auction {
    Guess bid_eur_per_mwh;
    std::vector<double> usual_volume_mw;
    Guess recent_eur_per_mwh;  ///< The mean over all times of day.
  };

  explicit Outlook(const Study& study);

  std::size_t steps_per_day;
  /// By step: how many steps had ended when the auction for its block closed.
  std::vector<std::size_t> closure;
  /// By step: whether its day-ahead price had been published by then.
  std::vector<bool> price_is_known;
  /// By product. Only the greedy strategy offers reserve.
  std::array<std::optional<Auction>, products.size()> auctions;
  /// The dual rule's prices for regulating up and down.
  Guess up_eur_per_mwh;
  Guess down_eur_per_mwh;
};

}  // namespace derfolio::greedy
