#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

/// What the synthetic series know of the sun.
namespace derfolio {

inline constexpr double full_turn = 2 * std::numbers::pi;

inline double logistic(double x) { return 1 / (1 + std::exp(-x)); }

/// 1 at midwinter, -1 at midsummer.
inline double season_of(double day_of_year) {
  return std::cos(full_turn * (day_of_year + 10) / 365);
}

/// The sine of the sun's height. The latitude is in radians.
inline double sun(double latitude, double season, double hours_after_noon) {
  const double declination = -0.41 * season;
  return std::max(0.0, std::sin(latitude) * std::sin(declination) +
                           std::cos(latitude) * std::cos(declination) *
                               std::cos(full_turn * hours_after_noon / 24));
}

}  // namespace derfolio
