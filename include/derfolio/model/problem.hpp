#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/finance/risk.hpp"
#include "derfolio/model/demand.hpp"
#include "derfolio/model/meter.hpp"
#include "derfolio/model/plant.hpp"
#include "derfolio/model/power_grid.hpp"
#include "derfolio/model/reserve.hpp"

namespace derfolio {

/// What energy earns and costs in a window, in EUR/MWh by step and scenario.
struct Prices {
  double step_hours = 1;
  Matrix day_ahead;
  Matrix surplus;    ///< Earned for delivering more than the bid.
  Matrix shortfall;  ///< Paid for delivering less. Never below `surplus`.

  [[nodiscard]] std::size_t steps() const { return day_ahead.rows(); }
  [[nodiscard]] std::size_t scenarios() const { return day_ahead.cols(); }
};

/// Output that may be thrown away, at the loss of its margin.
struct Curtailment {
  double margin_eur_per_mwh = 0;
  Matrix limit_mw;
  std::size_t bus = 0;
};

/// A plant that is off, or runs at `k / levels()` of its size.
struct Generator {
  /// A stretch of the lower convex envelope of the levels' fuel costs.
  struct Piece {
    double width_mw;
    double fuel_eur_per_mwh;
  };

  /// How far a plant can move from the load of its host.
  struct Band {
    double up_mw;
    double down_mw;
  };

  std::string name;
  double size_mw = 0;
  double premium_eur_per_mwh = 0;
  Matrix fuel_eur_per_mwh;  ///< Per MWh of output, by step and level. Column 0 is level 1.
  Serves serves = serves_all;
  /// By step, if it follows a host. Its power is then any move within the band, at the cost of its
  /// one level. Only real-time operation can run it.
  std::vector<Band> band = {};

  std::size_t bus = 0;
  // Only CBC can schedule a plant with any of these.
  bool stepless = false;  ///< It runs at any power, at the cost of its one level.
  std::optional<UnitCommitment> commitment = {};
  std::optional<HeatSupply> heat = {};
  std::optional<SolarField> solar = {};  ///< Needs a commitment.

  [[nodiscard]] bool is_plain() const { return !stepless && !commitment && !heat; }
  [[nodiscard]] bool follows_host() const { return !band.empty(); }
  [[nodiscard]] std::size_t levels() const { return fuel_eur_per_mwh.cols(); }
  [[nodiscard]] double power_mw(std::size_t level) const;
  [[nodiscard]] std::size_t nearest_level(double power_mw) const;
  [[nodiscard]] double fuel_eur_per_hour(std::size_t step, std::size_t level) const;
  [[nodiscard]] std::vector<Piece> envelope(std::size_t step) const;
};

/// The share of its rated power that a store can use, by its state of charge.
struct PowerCurve {
  struct Point {
    double state_of_charge;
    double share;
  };

  std::vector<Point> points;  ///< In rising order. Without any, the share is 1.

  /// Linear between the points, and flat beyond them.
  [[nodiscard]] double at(double state_of_charge) const;
};

/// A battery or a pool:
///
///     level[t] = keep level[t-1] + dt (eta_in charge - discharge / eta_out) - draw[t]
struct Store {
  struct Step {
    double charge_limit_mw = 0;
    double discharge_limit_mw = 0;
    double low_mwh = 0;
    double high_mwh = 0;
    double draw_mwh = 0;
    double charge_efficiency = 1;
  };

  /// The levels at which a rolling window may end, and what it counts a MWh there as worth.
  struct OpenEnd {
    double low_mwh = 0;
    double high_mwh = 0;
    double eur_per_mwh = 0;
  };

  std::string name;
  std::vector<Step> steps;
  double discharge_efficiency = 1;
  double keep = 1;
  double wear_eur_per_mwh = 0;
  double start_mwh = 0;
  double end_mwh = 0;
  double nameplate_mwh = 0;

  // Only real-time operation heeds these.
  double edge = 0.5;        ///< Its usual level, as a share of the way from low to high.
  bool has_demand = false;  ///< Then it ends no window below `end_mwh`.
  Serves serves = serves_all;
  PowerCurve charge_curve = {};
  PowerCurve discharge_curve = {};

  std::vector<double> carried_mwh = {};  ///< By scenario, in place of `start_mwh`.
  std::optional<OpenEnd> open_end = {};  ///< In place of `end_mwh`.
  std::size_t bus = 0;

  [[nodiscard]] double first_level_mwh(std::size_t scenario) const {
    return carried_mwh.empty() ? start_mwh : carried_mwh[scenario];
  }
};

/// All that a portfolio brings to a window. What the kernel can schedule of it is
/// linear in the portfolio's sizes.
struct Devices {
  Devices() = default;
  Devices(std::size_t steps, std::size_t scenarios);

  Matrix output_mw;                        ///< What the sites could deliver.
  std::vector<double> margins_eur;         ///< By scenario, if nothing is curtailed.
  std::vector<double> reimbursements_eur;  ///< By scenario.
  std::vector<double> bid_low_mw;
  std::vector<double> bid_high_mw;
  std::vector<Curtailment> curtailments;
  std::vector<Generator> generators;
  std::vector<Store> stores;
  std::vector<Meter> meters;
  std::vector<Demand> demands;

  /// The curtailment that all sites of this margin share at a bus.
  Curtailment& curtailment(double margin_eur_per_mwh, std::size_t bus = 0);
  /// These also widen the limits of the bid.
  void add(Generator generator);
  void add(Store store);
  void add(Demand demand);
  /// A store behind a meter does not bid.
  void add(Meter meter, Store store);
  /// Nothing is sold or bought that could not pass.
  void limit_bids(GridLimit limit);
};

struct Schedule;

/// The first steps of a window, which are over. Their dispatch stays as it was.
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
  std::optional<Pledges> pledges = {};  ///< If they are made already.
  /// A window has at most one of the next two. With either, all its output must be curtailable,
  /// and it has neither reserve nor meters.
  std::optional<GridLimit> limit = {};
  PowerGrid grid = {};
  std::optional<Past> past = {};

  /// Whether it holds more than sites, plain generators, stores and a limit.
  [[nodiscard]] bool needs_cbc() const;
  [[nodiscard]] std::size_t steps() const { return prices.steps(); }
  [[nodiscard]] std::size_t scenarios() const { return prices.scenarios(); }
};

}  // namespace derfolio
