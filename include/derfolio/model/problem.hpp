#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/finance/risk.hpp"
#include "derfolio/model/capacity.hpp"
#include "derfolio/model/devices.hpp"
#include "derfolio/model/position.hpp"
#include "derfolio/model/state.hpp"

namespace derfolio {

/// What energy earns and costs in a window, in EUR/MWh by step and scenario.
struct Prices {
  double step_hours = 1;
  Matrix day_ahead;
  Matrix surplus;                   ///< Earned for delivering more than the bid.
  Matrix shortfall;                 ///< Paid for delivering less. Never below `surplus`.
  double unserved_eur_per_mwh = 0;  ///< Paid for demand that is not met.

  [[nodiscard]] std::size_t steps() const { return day_ahead.rows(); }
  [[nodiscard]] std::size_t scenarios() const { return day_ahead.cols(); }
};

/// The levels at which a store may end a problem, and what a MWh there counts for. That worth
/// steers the solver, and is never booked.
struct EndCondition {
  LevelRange levels;
  EurPerMwh worth = {};
};

/// The first steps of a day that is solved again as a whole, because a plant's commitment ties its
/// end to its beginning. Their dispatch stays as it was.
struct Past {
  std::size_t steps = 0;
  std::shared_ptr<const Schedule> schedule = {};  ///< May be null if there are no such steps.
};

/// One two-stage program: the bids are common to all scenarios, and the dispatch is not.
struct Problem {
  Prices prices;
  Devices fleet;
  Risk risk;
  ReserveTerms reserve = {};
  /// With a limit, all output must be curtailable, and there is neither reserve nor a meter.
  std::optional<GridLimit> limit = {};
  PowerGrid grid = {};  ///< In place of the limit, and on the same terms.
  std::optional<Past> past = {};
  std::optional<State> start = {};      ///< Without it, the devices start as in the plan.
  std::vector<EndCondition> ends = {};  ///< By store. Without them, they end as in the plan.
  std::optional<Position> sold = {};    ///< Set by `hold`.
  /// Demand may go unmet, at its price, and heat stores may end at any level.
  bool elastic = false;
  std::vector<CapacityProduct> capacity = {};

  [[nodiscard]] std::size_t steps() const { return prices.steps(); }
  [[nodiscard]] std::size_t scenarios() const { return prices.scenarios(); }
  [[nodiscard]] std::size_t providers() const {
    return fleet.stores.size() + fleet.generators.size();
  }
  [[nodiscard]] Hours step_length() const { return Hours(prices.step_hours); }
  [[nodiscard]] double start_mwh(std::size_t store, std::size_t scenario) const {
    return start ? start->level(store, scenario).value() : fleet.stores[store].start_mwh;
  }
  [[nodiscard]] PlantState start_of_plant(std::size_t generator) const;
  [[nodiscard]] EndCondition end(std::size_t store) const;
  /// Whether it holds more than the kernel knows: sites, plain generators, a limit, and stores
  /// that start at one level in all scenarios.
  [[nodiscard]] bool needs_cbc() const;

  /// Fixes the energy, the offers and the profiles at those of a position.
  void hold(Position position);
  /// Fixes the capacity of those auctions that have closed, from the step `first` on.
  void hold_capacity(std::span<const CapacityAward> awards, std::size_t first = 0);
  /// What the capacity that is sold leaves of the grid limit in a step.
  [[nodiscard]] GridLimit free_limit(std::size_t step) const;
  /// Some steps of a problem of one window. A store that is cut short ends at its edge level.
  [[nodiscard]] Problem during(StepRange part) const;
  /// Goes on with a later day of the same devices, and ends as that does.
  void append(const Problem& later);
};

}  // namespace derfolio
