#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "derfolio/core/time_grid.hpp"

namespace derfolio {

/// One house's load and PV output over a study, in kW by step.
struct House {
  std::vector<double> load_kw;
  std::vector<double> pv_kw;
  /// Empty where the load has no forecast.
  std::vector<double> load_forecast_kw = {};
  /// Empty where the PV output has no forecast.
  std::vector<double> pv_forecast_kw = {};
};

/// Invented households of a north Italian kind under one sky. No measurement enters them.
class SyntheticHouses {
 public:
  SyntheticHouses(const TimeGrid& grid, std::uint64_t seed);

  /// It depends on the grid, the seed and its number alone.
  [[nodiscard]] House house(std::size_t number) const;

 private:
  /// A local day's first step and its season, to time the use of appliances.
  struct Day {
    std::size_t first_step;
    double season;  ///< 1 at midwinter, and -1 at midsummer.
  };
  /// The PV output per kW of one roof orientation, and its forecast, by step.
  struct Roof {
    std::vector<double> output;
    std::vector<double> forecast;
  };

  std::uint64_t seed_;
  std::size_t steps_;
  double step_hours_;
  std::vector<Day> days_;
  std::array<Roof, 3> roofs_;  ///< Per kW, facing south-east, south and south-west.
};

}  // namespace derfolio
