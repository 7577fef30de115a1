#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/model/problem.hpp"

namespace derfolio {

struct StoreDispatch {
  Matrix charge_mw;
  Matrix discharge_mw;
  Matrix level_mwh;  ///< At the end of the step.
};

/// What is sold in an intraday auction, by step. A purchase is below zero.
struct Trade {
  std::string name;
  std::size_t first_step = 0;
  std::vector<double> price_eur_per_mwh;
  std::vector<double> sold_mw;
};

/// Bids by step, and the dispatch by step and scenario. The lists follow those of the `Devices`.
struct Schedule {
  Schedule() = default;
  /// With everything at zero.
  explicit Schedule(const Problem& problem);

  std::vector<double> bid_mw;
  std::vector<Matrix> curtailed_mw;
  std::vector<Matrix> generated_mw;
  std::vector<StoreDispatch> stores;
  Matrix surplus_mw;
  Matrix shortfall_mw;
  /// Generators run on their convex envelope, and stores may charge and discharge at once.
  bool relaxed = false;
  std::vector<ReserveTrade> reserve;
  /// What the assets that offer reserve declare that they would feed in without a call.
  Matrix baseline_mw;
  std::vector<MeterDispatch> meters;
  std::vector<PlantDispatch> plants;  ///< By generator, unless all are plain.
  std::vector<DemandDispatch> demands;
  std::vector<Matrix> line_mw;
  std::vector<Matrix> connection_mw;  ///< Exports are above zero.
  std::vector<Trade> trades;

  /// All that is sold: the bid and the trades.
  [[nodiscard]] double position_mw(std::size_t step) const;
};

/// Where profit comes from, in EUR. Costs are negative, so the parts add up to the profit.
struct Ledger {
  double day_ahead = 0;
  double imbalance = 0;
  double premiums = 0;  ///< Less the sites' variable costs.
  double reimbursements = 0;
  double fuel = 0;
  double wear = 0;
  /// This and the next are reserve: what upward calls earn less what downward ones cost.
  double secondary = 0;
  double replacement = 0;
  double capacity = 0;   ///< For holding reserve ready.
  double penalties = 0;  ///< For reserve that is not delivered.
  double bills = 0;      ///< What households save against PV alone.
  double intraday = 0;
  double starts = 0;    ///< And stops.
  double heat = 0;      ///< What is saved against the boiler alone.
  double profiles = 0;  ///< Paid to demands for the chosen ones.

  [[nodiscard]] double total() const;
  void add(const Ledger& other, double weight);
};

inline constexpr std::array ledger_items{std::pair("day_ahead", &Ledger::day_ahead),
                                         std::pair("imbalance", &Ledger::imbalance),
                                         std::pair("premiums", &Ledger::premiums),
                                         std::pair("reimbursements", &Ledger::reimbursements),
                                         std::pair("fuel", &Ledger::fuel),
                                         std::pair("wear", &Ledger::wear),
                                         std::pair("secondary", &Ledger::secondary),
                                         std::pair("replacement", &Ledger::replacement),
                                         std::pair("capacity", &Ledger::capacity),
                                         std::pair("penalties", &Ledger::penalties),
                                         std::pair("bills", &Ledger::bills),
                                         std::pair("intraday", &Ledger::intraday),
                                         std::pair("starts", &Ledger::starts),
                                         std::pair("heat", &Ledger::heat),
                                         std::pair("profiles", &Ledger::profiles)};

/// A trade in which nothing is offered yet.
ReserveTrade empty_trade(const Problem& problem, const ReserveTerms::Auction& auction);

/// Sets surplus and shortfall to what closes the energy balance.
void settle(const Problem& problem, Schedule& schedule);

/// One ledger per scenario.
std::vector<Ledger> ledgers(const Problem& problem, const Schedule& schedule);
std::vector<double> profits(const Problem& problem, const Schedule& schedule);
/// The window's objective: the blend of the profits' mean and CVaR.
double objective(const Problem& problem, const Schedule& schedule);

}  // namespace derfolio
