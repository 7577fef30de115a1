#pragma once

#include "forecast/regressors.hpp"

namespace derfolio::forecast {

/// How far back a fit reaches. Its weights halve every half year.
inline constexpr std::size_t days_fitted_on = 540;

/// The hourly prices of each day from `first` on, each by a ridge regression on the days before it.
/// A day is empty where too few of those are known.
std::vector<Day> regress(const History& history, std::size_t first);

}  // namespace derfolio::forecast
