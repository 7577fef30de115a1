#include "workflow/backtests.hpp"

#include <mutex>
#include <utility>

namespace derfolio {

Backtests::Backtests(const Session& session, Cluster* cluster, ByPortfolio earlier, Save save)
    : backtester_(session.evaluator(), session.generator()),
      cluster_(cluster),
      known_(std::move(earlier)),
      save_(std::move(save)) {}

std::vector<Backtest> Backtests::run(std::span<const Bidder> bidders, Monitor& monitor) {
  std::vector<Bidder> open;
  std::vector<Portfolio> portfolios;
  for (const Bidder& bidder : bidders) {
    if (known_.contains(bidder.portfolio) || std::ranges::count(portfolios, bidder.portfolio) > 0)
      continue;
    open.push_back(bidder);
    portfolios.push_back(bidder.portfolio);
  }
  std::mutex mutex;
  const auto keep = [&](std::size_t i, const std::vector<WindowResult>& windows) {
    Backtest backtest = operating_year_of(backtester_.study(), portfolios[i], windows);
    const std::scoped_lock lock(mutex);
    known_[portfolios[i]] = std::move(backtest);
    if (save_) save_(known_);
  };
  // Planned bids are not worth sending, since the greedy controller takes no time.
  if (cluster_ != nullptr && !backtester_.keeps_planned_bids()) {
    cluster_->backtest(backtester_, portfolios, keep, monitor);
  } else {
    backtester_.run(open, keep, monitor);
  }
  std::vector<Backtest> results;
  for (const Bidder& bidder : bidders)
    results.push_back(used_[bidder.portfolio] = known_.at(bidder.portfolio));
  return results;
}

}  // namespace derfolio
