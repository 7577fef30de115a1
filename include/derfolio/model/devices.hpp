#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/core/time_grid.hpp"
#include "derfolio/model/demand.hpp"
#include "derfolio/model/meter.hpp"
#include "derfolio/model/plant.hpp"
#include "derfolio/model/power_grid.hpp"
#include "derfolio/model/reserve.hpp"
#include "derfolio/model/store.hpp"

namespace derfolio {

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
  /// one level. No solver can schedule it.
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
  /// By step: whether the bid must equal the one before. Empty if none must.
  std::vector<char> bid_is_tied;

  /// The curtailment that all sites of this margin share at a bus.
  Curtailment& curtailment(double margin_eur_per_mwh, std::size_t bus = 0);
  /// Adding a generator, a store or a demand also widens the limits of the bid.
  void add(Generator generator);
  void add(Store store);
  void add(Demand demand);
  /// A store behind a meter does not bid.
  void add(Meter meter, Store store);
  /// What the stored energy is booked at if all stores end as in the plan.
  [[nodiscard]] Eur planned_stored_energy() const;
  /// Holds the bid constant within each of these products, between the means of their limits.
  void tie_bids(std::span<const StepRange> blocks);
  [[nodiscard]] bool is_tied(std::size_t step) const {
    return step > 0 && !bid_is_tied.empty() && bid_is_tied[step] != 0;
  }
  /// Nothing is sold or bought that could not pass.
  void limit_bids(GridLimit limit);
};

}  // namespace derfolio
