#pragma once

#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"
#include "derfolio/scenarios/synthetic_houses.hpp"

namespace derfolio {

/// The sample houses that a pool is made of.
struct Houses {
  /// When the forecast of a series can be known. Of several samples, the latest counts.
  enum class Forecast {
    certain,   ///< The series repeats daily, and none is given.
    stated,    ///< With the bids of its day.
    past_week  ///< A day ahead of each step.
  };

  std::vector<double> shares;  ///< Of the pool's units. They add up to 1.
  /// Load less PV, by step and sample.
  Matrix need_kw;
  Matrix need_forecast_kw;
  House mean;
  /// By step, per house: what some would sell while others buy, without batteries.
  std::vector<double> crossing_kw;
  bool synthetic = false;
  Forecast load_forecast = Forecast::past_week;
  Forecast pv_forecast = Forecast::past_week;
};

inline const std::vector<std::string> house_keys{"load_kw", "pv_kw", "load_forecast_kw",
                                                 "pv_forecast_kw"};

/// Reads the `house_keys` of one house, a list of `houses`, or the number of `synthetic_houses`.
Houses read_houses(const AssetInput& input);

}  // namespace derfolio
