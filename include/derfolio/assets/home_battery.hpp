#pragma once

#include <span>
#include <string>
#include <vector>

#include "derfolio/core/field.hpp"
#include "derfolio/core/matrix.hpp"

namespace derfolio {

/// A function of two variables: linear between its points, and flat beyond them.
struct Surface {
  std::vector<double> rows;     ///< In rising order.
  std::vector<double> columns;  ///< In rising order.
  Matrix values;

  [[nodiscard]] double at(double row, double column) const;
};

/// A home battery of any size, with its inverter and auxiliaries.
struct HomeBattery {
  /// The size of one battery.
  struct Rating {
    double kw = 0;
    double kwh = 0;
  };

  Surface round_trip;                ///< By C-rate and state of charge.
  Surface auxiliary_w_per_kw;        ///< By temperature and share of the rated power.
  double average_efficiency = 0.95;  ///< One way, for planning.
  double soc_min = 0;
  double soc_max = 1;
  double edge = 0.5;

  /// The temperature and the length of a step.
  struct Conditions {
    double celsius = 0;
    double hours = 0;
  };

  /// Runs like batteries through a step, and moves their levels. `power_kw` holds what is asked of
  /// each, below zero to charge, and then what its house gets after the auxiliaries. A battery that
  /// runs full or empty delivers what fits.
  void run(Rating rating, Conditions step, std::span<double> power_kw,
           std::span<double> levels_kwh) const;
};

inline const std::vector<std::string> home_battery_keys{
    "round_trip", "auxiliary_w_per_kw", "average_efficiency", "soc_min", "soc_max", "edge"};

HomeBattery read_home_battery(const Field& table);

}  // namespace derfolio
