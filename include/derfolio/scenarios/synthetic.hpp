#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/core/time_grid.hpp"

namespace derfolio {

/// Invented series of a central European kind, for examples. No measurement enters them.
struct SyntheticYear {
  static inline const std::vector<std::string> columns{
      "price", "wind_forecast", "wind_actual", "pv_forecast", "pv_actual", "heat_demand_kw"};

  TimeGrid grid;
  Matrix values;  ///< By step and column.
};

/// The hours of 2025 in Europe/Berlin.
SyntheticYear make_synthetic_year(std::uint64_t seed = 1);

}  // namespace derfolio
