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
  enum class Kind { day_ahead, reserve, intraday, capacity };

  Kind kind;
  Instant closes;
  StepRange delivery;  ///< It lies within one window.
  /// Forecasts and the devices' own series count as known from this gate on, up to that step.
  std::size_t forecasts_end = 0;
  std::size_t auction = 0;                ///< Which of the market's intraday auctions it is.
  std::vector<std::size_t> markets = {};  ///< The capacity markets that close.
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

/// Whether an auction has prices for all its steps of a day.
bool takes_place(const IntradayAuction& auction, const TimeGrid& grid, StepRange day);

/// The same at their `gate_hour`, on the days on which they take place.
std::vector<Gate> timed_intraday_gates(const Market& market, const TimeGrid& grid,
                                       std::span<const StepRange> days);

/// For each day, one for all the markets that close at the same hour.
std::vector<Gate> capacity_gates(const Market& market, const TimeGrid& grid,
                                 std::span<const StepRange> days);

/// Rolling windows trade each stretch of the given length as it begins.
std::vector<Gate> rolling_gates(const TimeGrid& grid, Minutes length);

}  // namespace derfolio
