#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solver/kernel/limit_layout.hpp"
#include "solver/window_lp.hpp"

namespace derfolio::kernel {

/// The arcs of a network in the order that the kernel sweeps them, with all that their scenarios
/// have in common. The kernel reads that from here, and so moves less memory.
struct Layout {
  explicit Layout(const WindowLp& lp);

  /// The length of a vector over all rows: those of the network, the profit row, the cycle rows and
  /// the other limits.
  [[nodiscard]] std::size_t all_rows() const { return rows + 1 + limits.slacks.size(); }

  /// A charge or a discharge. Its figures are per MW into the balance.
  struct Flow {
    std::size_t arc;
    double energy;  ///< Its entry in the level row.
    double price;
  };
  /// One level row.
  struct StoreStep {
    std::size_t flows_end = 0;
    double right_side = 0;
    double room_mwh = 0;  ///< The capacity of the arc to the next step.
    double keep = 0;
    std::optional<std::size_t> level_arc;
  };

  /// The level above its floor at which a store with an open end finishes.
  struct End {
    std::size_t arc;
    std::size_t row;
    double room_mwh;
    double price;
  };

  std::size_t steps;
  std::size_t stores;
  std::size_t rows;
  std::size_t bid_row;                    ///< That of the first step.
  std::vector<std::size_t> segments;      ///< The arcs that have one row, in the order of the rows.
  std::vector<std::size_t> segments_end;  ///< By balance, and then by market row.
  std::vector<std::size_t> exchanges;     ///< Under a grid limit.
  std::vector<std::size_t> exchange_steps;
  std::vector<Flow> flows;
  std::vector<StoreStep> store_steps;  ///< By store, then by step.
  std::vector<End> ends;
  bool gated;          ///< There is a grid limit.
  LimitLayout limits;  ///< Its arcs are in none of the lists above.
};

}  // namespace derfolio::kernel
