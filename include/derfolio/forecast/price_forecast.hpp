#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/core/time_grid.hpp"
#include "derfolio/series/timeline.hpp"

namespace derfolio {

/// Day-ahead prices as they would have been forecast at each day's gate. Series are by step.
struct PriceForecast {
  /// What a day's forecast rests on, from the best to the worst.
  enum class Basis { drivers, past_prices, last_week, nothing };

  std::vector<double> eur_per_mwh;  ///< NaN on a day with no past at all.
  /// The size of error to expect, by the hour and by the errors of the days before.
  std::vector<double> spread_eur_per_mwh;
  /// How far the forecast lies above the last week's prices, in their usual range.
  std::vector<double> level;
  std::vector<Basis> basis;  ///< By day.
};

/// Forecasts each day of a grid from the prices before that day, and the drivers up to its end.
/// docs/forecast.md has the method.
PriceForecast forecast_prices(const Timeline& prices, std::span<const Timeline> drivers,
                              const TimeGrid& grid);

}  // namespace derfolio
