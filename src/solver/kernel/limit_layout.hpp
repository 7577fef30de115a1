#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solver/window_lp.hpp"

namespace derfolio::kernel {

/// A program's limits and offers as the kernel eliminates them. Rows count as in
/// `Layout::all_rows`.
struct LimitLayout {
  explicit LimitLayout(const WindowLp& lp);

  /// An arc's entries per unit of its group's quantity, which has the entry 1 in the first row.
  struct Arc {
    std::size_t index;
    double quantity;  ///< Per unit of the arc's flow.
    double second = 0;
    double price = 0;
    double cycle = 0;
  };
  /// The variable that turns a limit into an equation.
  struct Slack {
    std::size_t limit;
    double sign;
    double bound;
    double capacity;
  };
  /// The one or two arcs of a quantity, with the limits on it. A level that is fixed has no arc.
  struct Group {
    WindowLp::Limit::On on;
    std::size_t first_row = 0;
    std::size_t second_row = 0;
    std::optional<std::size_t> cycle_row = {};
    StepRange arcs = {};
    StepRange slacks = {};
    std::vector<std::size_t> offers = {};
    Matrix terms = {};  ///< By slack and offer of the group, times the limit's sign.
  };
  /// An offer's column.
  struct Column {
    std::vector<WindowLp::Entry> entries;
    std::vector<std::size_t>
        reduced_rows;  ///< Where it has entries once the groups' limits are gone.
  };

  [[nodiscard]] bool empty() const { return slacks.empty() && columns.empty(); }
  [[nodiscard]] bool holds(std::size_t arc) const { return !grouped.empty() && grouped[arc] != 0; }
  [[nodiscard]] std::size_t row_of(std::size_t slack) const { return profit_row + 1 + slack; }
  /// Of the network, the profit and the cycles.
  [[nodiscard]] std::size_t reduced_rows() const { return row_of(cycles); }

  std::size_t profit_row;
  std::size_t cycles = 0;  ///< So many slacks come first, and belong to no group.
  std::vector<Slack> slacks;
  std::vector<Arc> arcs;
  std::vector<Group> groups;
  std::vector<Column> columns;
  std::vector<char> grouped;  ///< By arc of the program.

 private:
  void add_slack(const WindowLp& lp, std::size_t limit);
  void add_group(const WindowLp& lp, const WindowLp::Limit& quantity,
                 const std::vector<std::size_t>& limits, std::optional<std::size_t> cycle_row);
  void add_columns(const WindowLp& lp);
};

}  // namespace derfolio::kernel
