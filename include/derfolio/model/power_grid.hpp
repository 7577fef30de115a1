#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"

namespace derfolio {

/// The most power that may pass a point in each direction.
struct GridLimit {
  double import_mw = 0;
  double export_mw = 0;
};

/// Buses and lines under DC power flow, with their connections to the main grid.
struct PowerGrid {
  /// A line between two buses. Its flow from the first to the second is above zero.
  struct Line {
    std::string name;
    std::size_t from = 0;
    std::size_t to = 0;
    double reactance = 1;
    double limit_mw = std::numeric_limits<double>::infinity();
  };
  /// Where the network exchanges power with the main grid.
  struct Connection {
    std::string name;
    std::size_t bus = 0;
    GridLimit limit;
  };

  std::vector<std::string> buses;
  std::vector<Line> lines;
  std::vector<Connection> connections;

  [[nodiscard]] bool empty() const { return buses.empty(); }
  /// Of all connections together.
  [[nodiscard]] GridLimit total_limit() const;
  /// For each bus, the first bus that lines join it to.
  [[nodiscard]] std::vector<std::size_t> islands() const;
  /// By line and bus: the flow when 1 MW enters at the bus, and leaves at the first of its island.
  [[nodiscard]] Matrix shift_factors() const;
};

/// What `market.grid_limit_mw` is called in results.
inline const std::string sole_connection_name = "connection";

}  // namespace derfolio
