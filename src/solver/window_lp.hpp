#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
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
///
/// Offers of capacity are further variables of the first stage. They enter the level equations with
/// their calls, and the *limits*: inequalities on one store's power or level, on the exchange, or
/// on a day's discharge.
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
    lack,  ///< What the stores of an elastic problem go without.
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

  /// A provider's offer in one block of a capacity market, from 0 to `most_mw`.
  struct Offer {
    std::size_t product;
    std::size_t provider;
    StepRange steps;
    double most_mw;  ///< It never binds.
    double profit_eur_per_mw = 0;
    std::vector<Entry> levels = {};  ///< Its coefficients in level rows.
  };
  /// An offer's coefficient in a limit.
  struct Term {
    std::size_t offer;
    double value;
  };
  /// `sign` times a quantity, plus the terms, is at most `bound`. It holds in every scenario.
  struct Limit {
    /// The quantity: discharge less charge, the level arc, the exchange arc, or the MWh that the
    /// discharges take from the store.
    enum class On : std::uint8_t { power, level, exchange, cycles };

    On on;
    std::size_t store;
    /// One step, or for cycles one day. The level before the first step has none, and no arc.
    StepRange steps;
    double sign;
    double bound;
    std::vector<Term> terms = {};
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
  [[nodiscard]] const std::vector<Offer>& offers() const { return offers_; }
  [[nodiscard]] const std::vector<Limit>& limits() const { return limits_; }
  /// The arcs in a limit's quantity, each with its coefficient there.
  [[nodiscard]] std::vector<std::pair<std::size_t, double>> arcs_of(const Limit& limit) const;
  /// Whether the first stage is one free bid for each step, and there are no limits.
  [[nodiscard]] bool is_plain() const {
    return offers_.empty() && limits_.empty() && problem_->fleet.bid_is_tied.empty();
  }
  /// The level that is left when the level arc carries nothing. A fixed end has no such arc.
  [[nodiscard]] double floor_level(std::size_t store, std::size_t step) const;
  /// With all flows and bids at zero.
  [[nodiscard]] std::span<const double> fixed_profits() const { return fixed_profits_; }

  /// The settled schedule of the given bids, offers and flows, by arc and scenario.
  [[nodiscard]] Schedule schedule(std::vector<double> bids, std::span<const double> offers_mw,
                                  const Matrix& flows) const;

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
  void add_lack();
  void add_market();
  void add_exchange(std::size_t step, std::span<const double> reach_mw);
  /// What the offers that are sold leave of a store.
  [[nodiscard]] const Store& free_store(std::size_t index) const {
    return free_stores_.empty() ? problem_->fleet.stores[index] : free_stores_[index];
  }

  // In capacity_lp.cpp.
  void add_offers();
  void add_offer(std::size_t product, std::size_t provider, StepRange block);
  /// Of the open offers in a step, each with the part of its readiness that `weight` picks.
  template <class Weight>
  [[nodiscard]] std::vector<Term> terms_at(std::size_t step, StepRange providers,
                                           Weight weight) const;
  void limit_power(std::size_t store);
  void limit_levels(std::size_t store, double sign);
  /// On the level after so many steps. `sold_mwh` is what the sold offers hold there.
  [[nodiscard]] Limit level_limit(std::size_t store, std::size_t after, double sign,
                                  double sold_mwh, std::vector<Term> terms) const;
  void limit_cycles(std::size_t store);
  void limit_exchange(std::size_t step, GridLimit kept, double reach_mw);

  const Problem* problem_;
  FixedIntegers fixed_;
  Generators generators_;
  std::vector<Arc> arcs_;
  std::vector<double> capacities_;
  std::vector<double> profits_;
  Matrix right_side_;
  std::vector<double> fixed_profits_;
  std::vector<Store> free_stores_;  ///< Empty without capacity markets.
  std::vector<Offer> offers_;
  std::vector<std::vector<std::size_t>> offers_by_step_;
  std::vector<Limit> limits_;
  std::vector<std::vector<std::size_t>> arcs_by_step_;  ///< Only if there are limits.
};

/// The bound on an offer of a store, which is linear in its size and never binds.
double most_offered_mw(const Store& store, const CapacityRules& rules, std::size_t step);

/// The optimum of a `WindowLp`.
struct Relaxation {
  /// With all duals at zero, and no schedule yet.
  explicit Relaxation(const WindowLp& lp);

  Schedule schedule;
  ShadowPrices shadow_prices;
  double bound_eur = 0;
  std::size_t iterations = 0;  ///< Of the kernel.
  bool is_infeasible = false;  ///< The kernel has proven that. All else is then empty.

  /// Those of a row of the network, by scenario.
  [[nodiscard]] std::span<double> duals(std::size_t row);
};

}  // namespace derfolio
