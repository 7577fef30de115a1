#pragma once

#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "derfolio/market/accounts.hpp"
#include "derfolio/model/schedule.hpp"
#include "derfolio/score/households.hpp"
#include "derfolio/solver/solver.hpp"
#include "derfolio/study/scenario_set.hpp"

namespace derfolio {

/// A window's program with its schedule.
struct Plan {
  Problem window;
  Schedule schedule;
};

/// What a run should do beyond the study's settings.
struct Request {
  bool plan = false;
  bool slopes = false;                   ///< Only of a strategy that has bounds.
  std::span<const double> bids_mw = {};  ///< Bids to keep, for every step of the study.
  std::optional<SolverSettings> solver = {};
  bool accounts = false;
  std::span<const Pledges> pledges = {};  ///< To keep with the bids, by window.
  bool reserve = true;  ///< Without it, neither the scheduler nor the households offer any.
  bool default_profiles = false;  ///< Every demand takes its first profile.
  bool alone = false;  ///< Under the intraday strategy, each asset trades for itself. Only money
                       ///< and trades are filled in.
};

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

/// What a portfolio makes of one window.
struct WindowResult {
  struct Bounds {
    double relaxed_eur = 0;
    double best_eur = 0;  ///< Lower, where whole levels or branching prove it.
  };

  std::vector<double> profits_eur;  ///< By scenario.
  std::vector<double> bids_mw;
  std::map<std::string, double> discharged_mwh;  ///< By store. This and the next two are means.
  double surplus_mwh = 0;
  double shortfall_mwh = 0;
  std::optional<Bounds> bounds;
  /// By size. Their product with any portfolio lies above its objective in this window.
  std::vector<double> slopes_eur;
  bool fell_back = false;
  bool hit_node_limit = false;
  std::optional<Plan> plan;
  std::vector<Account> accounts;
  Pledges pledges = {};
  std::map<std::string, HouseholdTally> households = {};
  double intercept_eur = 0;  ///< What the plane of the slopes adds to that product.
  std::vector<AuctionResult> auctions =
      {};                                ///< Day-ahead, each intraday auction, and the deliveries.
  std::vector<BranchUse> branches = {};  ///< With the accounts.
};

/// A way to bid and dispatch. Any number of threads may run one at once.
class Strategy {
 public:
  Strategy() = default;
  Strategy(const Strategy&) = delete;
  Strategy& operator=(const Strategy&) = delete;
  virtual ~Strategy() = default;

  /// Depends on its arguments alone.
  [[nodiscard]] virtual WindowResult run(const Portfolio& portfolio, std::size_t window,
                                         const Request& request, const Monitor& monitor) const = 0;

  /// Whether a window starts where the last one ended. `run` must then go through the earlier ones.
  [[nodiscard]] virtual bool carries_state() const { return false; }
  /// All windows, for a strategy that carries state.
  [[nodiscard]] virtual std::vector<WindowResult> run_in_order(const Portfolio& /*portfolio*/,
                                                               const Request& /*request*/,
                                                               const Monitor& /*monitor*/) const {
    return {};
  }

  /// The one program that decides a window's day-ahead bids, if there is such a thing.
  [[nodiscard]] virtual std::optional<Problem> bidding_program(const Portfolio& /*portfolio*/,
                                                               std::size_t /*window*/) const {
    return {};
  }

  [[nodiscard]] virtual bool has_bounds() const { return false; }

  /// How many portfolios should pass a window together, while its data is in the cache.
  [[nodiscard]] virtual std::size_t portfolios_per_pass() const { return 1; }
};

/// The scenario set must outlive the strategy.
std::unique_ptr<Strategy> make_strategy(StrategyKind kind, const ScenarioSet& scenario_set);

}  // namespace derfolio
