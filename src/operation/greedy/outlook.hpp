#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "derfolio/study/study.hpp"
#include "operation/greedy/reserve_desk.hpp"

namespace derfolio::greedy {

/// A price by step. It is absent until there is a past to tell it from.
using Guess = std::vector<std::optional<double>>;

/// Both are earnings. A bid at the last accepted price is taken, even if the mean behind it is
/// rounded.
inline bool is_accepted(double bid, double last_accepted) { return bid <= last_accepted + 1e-9; }

/// What the operator makes of the markets' past. It is the same for all portfolios and scenarios,
/// and no guess rests on a step that had not ended when it is used.
struct Outlook {
  struct Desks {
    ReserveDesk up;
    ReserveDesk down;
  };

  explicit Outlook(const Study& study);

  std::size_t steps_per_day;
  /// By step: how many steps had ended when the auction for its block closed.
  std::vector<std::size_t> closure;
  /// By step: whether its day-ahead price had been published by then.
  std::vector<bool> price_is_known;
  /// The products on offer. The backtest of another strategy has none.
  std::vector<std::size_t> offered;
  std::vector<Desks> desks;  ///< By step. These also hold how each auction ends.
  /// The dual rule's prices for regulating up and down.
  Guess up_eur_per_mwh;
  Guess down_eur_per_mwh;
};

}  // namespace derfolio::greedy
