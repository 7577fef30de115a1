#pragma once

#include <cstddef>
#include <vector>

#include "simulate/cell.hpp"

namespace derfolio {

/// Holds the flows of a step within a grid limit or a network, by backing the devices off.
class GridProtection {
 public:
  /// The plan is a window as it turns out, and must stay in place.
  explicit GridProtection(Plan& plan);

  /// Also writes the flows of a network's lines and connections.
  void keep_limits(Cell cell);

 private:
  /// A flow that can be changed by up to `room_mw`.
  struct Relief {
    std::size_t bus;
    double* flow_mw;
    double room_mw;   ///< Below zero if the flow can fall.
    double feeds_in;  ///< 1 if more of the flow adds to the grid, and else -1.
    bool sheds = false;
  };

  /// In the order in which they are used.
  [[nodiscard]] std::vector<Relief> reliefs(Cell cell) const;
  void apply(const Relief& relief, double share, Cell cell);
  void add_up_injections(Cell cell);
  [[nodiscard]] bool fits_limit() const;
  void relieve_limit(Cell cell);
  [[nodiscard]] bool fits_network(Cell cell);
  void relieve_network(Cell cell);

  const Problem* truth_;
  Schedule* schedule_;
  Matrix shift_factors_;
  std::vector<std::size_t> islands_;
  std::vector<double> injections_mw_;  ///< By bus.
};

}  // namespace derfolio
