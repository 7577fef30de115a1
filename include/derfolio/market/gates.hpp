#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/core/time_grid.hpp"
#include "derfolio/market/market.hpp"

namespace derfolio {

/// The closure of an auction: the last moment at which orders for its steps are taken.
struct Gate {
  /// The market that the auction belongs to.
  enum class Kind { day_ahead, reserve, intraday };

  Kind kind;
  Instant closes;
  StepRange delivery;  ///< It lies within one window.
  /// Forecasts and the devices' own series count as known from this gate on, up to that step.
  std::size_t forecasts_end = 0;
  std::size_t auction = 0;  ///< Which of the market's intraday auctions it is.
};

/// When the day-ahead prices of the day that holds a step are out: an hour after their gate.
Instant publication_of_prices(const Market& market, const TimeGrid& grid, std::size_t step);

/// One for each of these periods, on the day before it begins.
std::vector<Gate> day_ahead_gates(const Market& market, const TimeGrid& grid,
                                  std::span<const StepRange> periods);

/// One for each block. `periods` are those for which day-ahead bids are made.
std::vector<Gate> reserve_gates(const ReserveRules& rules, const TimeGrid& grid,
                                std::span<const StepRange> periods);

/// The first step of a day that an intraday auction trades, counted from that day's first.
std::size_t first_traded_step(const IntradayAuction& auction, const TimeGrid& grid, StepRange day);

/// Each closes as its first step begins, and trades the rest of its day.
std::vector<Gate> intraday_gates(const Market& market, const TimeGrid& grid);

/// Rolling windows trade each stretch of the given length as it begins.
std::vector<Gate> rolling_gates(const TimeGrid& grid, Minutes length);

}  // namespace derfolio
