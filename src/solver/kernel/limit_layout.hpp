#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "solver/window_lp.hpp"

namespace derfolio::kernel {

/// A program's limits and offers as the kernel eliminates them. Rows count as in
/// `Layout::all_rows`.
struct LimitLayout {
  explicit LimitLayout(const WindowLp& lp);

  /// Of a group. A level between two blocks has a floor and a ceiling from each.
  static constexpr std::size_t most_slacks = 4;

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
    double bound;
    double capacity;
    double first_price = 0;  ///< A guess at the limit's shadow price, to start from.
  };
  /// The one or two arcs of a quantity, with the limits on it. A level that is fixed has no arc.
  struct Group {
    WindowLp::Limit::On on;
    std::size_t first_row = 0;
    std::size_t second_row = 0;
    std::optional<std::size_t> cycle_row = {};
    StepRange arcs = {};
    StepRange slacks = {};
    std::array<double, most_slacks> signs = {};
    std::vector<std::size_t> offers = {};
    Matrix terms = {};  ///< By offer of the group and slack, times the limit's sign.
    std::size_t first_square = 0;
  };
  /// What one offer's column gains when a group's limits are eliminated.
  struct Share {
    std::size_t group;
    std::size_t offer;  ///< Among those of the group.
    /// Where its entries in the group's rows and the profit row lie, as `entry_rows` counts.
    std::size_t first, second, price, cycle;
  };
  /// An offer's column.
  struct Column {
    std::vector<WindowLp::Entry> entries;
    // Once the groups' limits are gone:
    StepRange reduced = {};      ///< Its part of `entry_rows`.
    std::size_t in_band = 0;     ///< So many of those come before the profit row.
    std::size_t first_step = 0;  ///< Of its rows in the band.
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
  std::vector<std::size_t> columns_by_time;
  std::vector<std::size_t> entry_rows;  ///< Of the reduced columns, one after the other.
  std::vector<double> entry_values;     ///< Before the shares.
  std::vector<Share> shares;
  /// The offers' terms in each limit of a group, and in the difference of each pair of its limits.
  /// Their squares, weighted, go to the Schur complement. Groups with equal terms share them.
  std::vector<std::vector<WindowLp::Term>> squares;
  std::vector<char> grouped;  ///< By arc of the program.

 private:
  void add_slack(const WindowLp& lp, std::size_t limit);
  void add_group(const WindowLp& lp, const WindowLp::Limit& quantity,
                 const std::vector<std::size_t>& limits, std::optional<std::size_t> cycle_row);
  void add_squares(Group& group);
  void add_columns(const WindowLp& lp);
  void guess_prices(const WindowLp& lp);
  void reduce_columns(const WindowLp& lp);
};

}  // namespace derfolio::kernel
