#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "derfolio/market/accounts.hpp"
#include "derfolio/market/household_tally.hpp"
#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// What one step in a day of trading adds: an auction, or the deliveries between the auctions.
struct AuctionResult {
  double sold_mwh = 0;
  double bought_mwh = 0;
  double earned_eur = 0;  ///< By how much it changes the day's profit.

  AuctionResult& operator+=(const AuctionResult& other) {
    sold_mwh += other.sold_mwh;
    bought_mwh += other.bought_mwh;
    earned_eur += other.earned_eur;
    return *this;
  }
};

/// How full a line or a connection is.
struct BranchUse {
  std::string name;
  double peak_mw = 0;  ///< The flow that comes nearest to its limit, or else the largest.
  double peak_loading = 0;
  double binding_steps = 0;  ///< The mean over the scenarios.

  void note_flow(double mw, double loading) {
    if (std::pair(loading, std::abs(mw)) <= std::pair(peak_loading, std::abs(peak_mw))) return;
    peak_mw = mw;
    peak_loading = loading;
  }
};

/// A plane over the sizes that lies above every portfolio's objective in a window.
struct Cut {
  std::vector<double> slopes_eur;  ///< By size.
  double intercept_eur = 0;
};

/// Where the solvers behind a result fell short.
struct SolverNotes {
  bool fell_back = false;  ///< The kernel failed, and CBC took over.
  bool hit_node_limit = false;
  bool without_schedule = false;  ///< A policy found none, and let the devices rest.
};

/// What a portfolio makes of one window, in the plan or in a simulation.
struct WindowResult {
  /// The most that any schedule of the window could reach.
  struct Bounds {
    double relaxed_eur = 0;
    double best_eur = 0;  ///< Lower, where whole levels or branching prove it.
  };

  // What the score is made of.
  std::vector<double> profits_eur;  ///< By scenario.
  double surplus_mwh = 0;           ///< The mean over the scenarios, like all energy here.
  double shortfall_mwh = 0;
  std::map<std::string, double> discharged_mwh = {};  ///< By store.
  std::map<std::string, HouseholdTally> households = {};
  Position position = {};

  // What a solver proves.
  std::optional<Bounds> bounds = {};
  Cut cut = {};
  SolverNotes notes = {};

  // What `Detail` asks for.
  std::optional<Plan> plan = {};
  std::vector<Account> accounts = {};
  std::vector<BranchUse> branches = {};
  std::map<std::string, double> earned_eur = {};  ///< By flexibility.

  /// Under the intraday strategy: day-ahead, each intraday auction, and the deliveries.
  std::vector<AuctionResult> auctions = {};

  std::string unmet =
      {};  ///< Why the window has no schedule, if it was to be marked. All else is then empty.
};

/// What a result keeps beyond its score.
struct Detail {
  bool plan = false;
  bool accounts = false;  ///< With the use of the branches, and what each asset earns.
};

/// All that follows from a settled schedule. Both evaluators end here.
WindowResult result_of(Plan plan, Detail detail);

}  // namespace derfolio
