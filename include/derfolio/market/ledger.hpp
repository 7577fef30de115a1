#pragma once

#include <array>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// Where profit comes from, in EUR. Costs are negative, so the parts add up to the profit.
struct Ledger {
  double day_ahead = 0;
  double imbalance = 0;
  double premiums = 0;  ///< Less the sites' variable costs.
  double reimbursements = 0;
  double fuel = 0;
  double wear = 0;
  double secondary = 0;    ///< What its upward calls earn, less what its downward ones cost.
  double replacement = 0;  ///< The same for replacement reserve.
  double capacity = 0;     ///< For holding reserve ready.
  double penalties = 0;    ///< For reserve that is not delivered.
  double bills = 0;        ///< What households save against PV alone.
  double intraday = 0;
  double starts = 0;           ///< And stops.
  double heat = 0;             ///< What is saved against the boiler alone.
  double profiles = 0;         ///< Paid to demands for the chosen ones.
  double stored_energy = 0;    ///< What the stores have gained from the study's start to its end.
  double unserved = 0;         ///< For demand that could not be met.
  double capacity_energy = 0;  ///< What the calls of capacity markets earn.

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
                                         std::pair("profiles", &Ledger::profiles),
                                         std::pair("stored_energy", &Ledger::stored_energy),
                                         std::pair("unserved", &Ledger::unserved),
                                         std::pair("capacity_energy", &Ledger::capacity_energy)};

/// One store's part in `Ledger::stored_energy`.
Eur stored_energy_of(const Problem& problem, const Schedule& schedule, std::size_t store,
                     std::size_t scenario);

/// What a MW of one provider's offer earns in a step if its calls are delivered, after wear or
/// fuel.
double capacity_eur_per_mw(const Problem& problem, std::size_t product, std::size_t provider,
                           std::size_t step);

/// What one provider has from one capacity market. It is the same in all scenarios.
Ledger capacity_ledger(const Problem& problem, const Schedule& schedule, std::size_t product,
                       std::size_t provider);

/// By name: each flexibility's energy at the day-ahead price and its capacity, less its own costs,
/// as the mean over the scenarios. Imbalance and reserve are the portfolio's, and are left out. So
/// are households.
std::map<std::string, double> earnings_by_asset(const Problem& problem, const Schedule& schedule);

/// One ledger per scenario.
std::vector<Ledger> ledgers(const Problem& problem, const Schedule& schedule);
std::vector<double> profits(const Problem& problem, const Schedule& schedule);
/// What a solver maximises: the blend of the profits' mean and CVaR, with any open ends' worth.
double objective(const Problem& problem, const Schedule& schedule);

}  // namespace derfolio
