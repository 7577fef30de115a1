#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/operation/households.hpp"
#include "derfolio/operation/marketplace.hpp"
#include "derfolio/schedule/accounts.hpp"
#include "derfolio/schedule/schedule.hpp"
#include "derfolio/schedule/solver.hpp"

namespace derfolio {

/// A window's program with its schedule.
struct Plan {
  Window window;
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

  [[nodiscard]] virtual bool has_bounds() const { return false; }

  /// How many portfolios should pass a window together, while its data is in the cache.
  [[nodiscard]] virtual std::size_t portfolios_per_pass() const { return 1; }
};

/// The marketplace must outlive the strategy.
std::unique_ptr<Strategy> make_strategy(StrategyKind kind, const Marketplace& marketplace);

}  // namespace derfolio
