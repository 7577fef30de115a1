#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/model/schedule.hpp"
#include "derfolio/solver/solver.hpp"

namespace derfolio {

/// Which way a store may flow in a step.
enum class Direction : std::uint8_t { either, charge, discharge };

/// Integer decisions that are already taken. An empty list leaves them all open.
struct FixedIntegers {
  std::vector<std::vector<Direction>> directions;  ///< By store, then `step * scenarios + s`.
  std::vector<Matrix> generated_mw;
};

/// A window as the linear program that both engines solve.
///
/// Within a scenario each variable, an *arc*, runs from 0 to its capacity and has an entry in at
/// most two rows. The rows are the energy balances, where the bid enters with -1, and the level
/// equations. All scenarios share the structure; capacities, profits and right sides differ.
///
/// Under a grid limit, the bid and the imbalance have a market row of their own. An exchange arc
/// feeds it from the balance.
class WindowLp {
 public:
  /// How the levels of generators are written.
  enum class Generators {
    envelope,  ///< One arc for each piece of the convex envelope.
    levels,    ///< One arc from 0 to 1 for each step up in level.
  };
  /// What an arc stands for.
  enum class Role : std::uint8_t {
    curtail,
    surplus,
    shortfall,
    generate,
    charge,
    discharge,
    level,
    exchange,
  };
  /// An arc's coefficient in one row.
  struct Entry {
    std::size_t row;
    double value;
  };
  /// One variable of each scenario.
  struct Arc {
    Role role;
    std::size_t owner;  ///< The index of the curtailment, generator or store.
    std::size_t step;
    Entry first;
    std::optional<Entry> second = {};  ///< In a later row than `first`.
  };

  explicit WindowLp(const Problem& problem, FixedIntegers fixed = {},
                    Generators generators = Generators::envelope);

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] std::size_t stores() const { return problem_->fleet.stores.size(); }
  [[nodiscard]] std::size_t rows() const { return right_side_.rows(); }
  /// The balance of step `t` is row `t`. The level equations follow, in order of time.
  [[nodiscard]] std::size_t level_row(std::size_t step, std::size_t store) const {
    return problem_->steps() + step * stores() + store;
  }
  /// Where the bid enters: the balance, unless there is a grid limit.
  [[nodiscard]] std::size_t market_row(std::size_t step) const {
    return problem_->limit ? level_row(problem_->steps(), 0) + step : step;
  }

  [[nodiscard]] const std::vector<Arc>& arcs() const { return arcs_; }
  /// By scenario, like the profits and the right sides.
  [[nodiscard]] std::span<const double> capacities(std::size_t arc) const {
    return std::span(capacities_).subspan(arc * problem_->scenarios(), problem_->scenarios());
  }
  /// EUR per unit of flow.
  [[nodiscard]] std::span<const double> profits(std::size_t arc) const {
    return std::span(profits_).subspan(arc * problem_->scenarios(), problem_->scenarios());
  }
  [[nodiscard]] std::span<const double> right_sides(std::size_t row) const {
    return right_side_.row(row);
  }
  /// With all flows and bids at zero.
  [[nodiscard]] std::span<const double> fixed_profits() const { return fixed_profits_; }

  /// The settled schedule of the given bids and flows, by arc and scenario.
  [[nodiscard]] Schedule schedule(std::vector<double> bids, const Matrix& flows) const;

 private:
  template <class Capacity, class Profit>
  void add(const Arc& arc, Capacity capacity, Profit profit);
  template <class Capacity, class Profit>
  void append(const Arc& arc, Capacity capacity, Profit profit);
  void add_curtailment(std::size_t index);
  void add_generator(std::size_t index);
  void add_committed_generator(std::size_t index);
  void add_store_flows(std::size_t index);
  void add_store_levels(std::size_t index);
  void add_market();
  void add_exchange(std::size_t step, std::span<const double> reach_mw);

  const Problem* problem_;
  FixedIntegers fixed_;
  Generators generators_;
  std::vector<Arc> arcs_;
  std::vector<double> capacities_;
  std::vector<double> profits_;
  Matrix right_side_;
  std::vector<double> fixed_profits_;
};

/// The level that is left when the level arc carries nothing. A fixed end has no such arc.
double floor_level(const Problem& problem, std::size_t store, std::size_t step);

/// The optimum of a `WindowLp`.
struct Relaxation {
  /// With all duals at zero, and no schedule yet.
  explicit Relaxation(const WindowLp& lp);

  Schedule schedule;
  ShadowPrices shadow_prices;
  Matrix level_duals;  ///< By level row and scenario: what one more MWh there adds.
  double bound_eur = 0;
  std::size_t iterations = 0;  ///< Of the kernel.

  /// Those of a row of the network, by scenario.
  [[nodiscard]] std::span<double> duals(std::size_t row);
};

}  // namespace derfolio
