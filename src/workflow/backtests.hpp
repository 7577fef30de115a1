#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "derfolio/workflow/cluster.hpp"
#include "derfolio/workflow/session.hpp"

namespace derfolio {

/// Runs the backtests of a command, on threads and on ranks, and none of them twice.
class Backtests {
 public:
  using ByPortfolio = std::map<Portfolio, Backtest>;
  /// Is called with all that are known, whenever one is finished, and never by two threads at once.
  using Save = std::function<void(const ByPortfolio&)>;

  /// The session and the cluster must outlive it.
  explicit Backtests(const Session& session, Cluster* cluster = nullptr, ByPortfolio earlier = {},
                     Save save = {});

  /// In the order of the bidders.
  std::vector<Backtest> run(std::span<const Bidder> bidders, Monitor& monitor);

  /// Those that were asked for.
  [[nodiscard]] const ByPortfolio& used() const { return used_; }

 private:
  Backtester backtester_;
  Cluster* cluster_;
  ByPortfolio known_;
  ByPortfolio used_;
  Save save_;
};

}  // namespace derfolio
