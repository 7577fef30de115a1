#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "derfolio/operation/strategy.hpp"
#include "operation/intraday/briefings.hpp"

namespace derfolio::intraday {

/// One balance group through the auctions and deliveries of a day. Its arguments must outlive it.
class TradingDay {
 public:
  /// A `share` stands in for the study's limit or network.
  TradingDay(const Briefings& briefings, const Portfolio& portfolio, std::size_t window,
             const Request& request, std::optional<GridLimit> share = {});

  [[nodiscard]] Problem day_ahead_program() const;
  /// Call it once.
  [[nodiscard]] WindowResult run(const Monitor& monitor);

 private:
  [[nodiscard]] Problem assets(const ScenarioSet& known) const;
  /// The position is free from the step `open` on, and an imbalance before it costs the spread.
  [[nodiscard]] Problem program(const ScenarioSet& known, std::size_t round,
                                std::size_t open) const;
  AuctionResult trade(std::size_t round, const Monitor& monitor);
  double deliver(std::size_t round, const Monitor& monitor);
  /// Returns the position that the new dispatch is made for.
  std::vector<double> redispatch(const Problem& program, const Monitor& monitor);
  /// Settles the plan at the real prices, and returns what the profit has gained.
  double book(const ScenarioSet& known);

  const Briefings* briefings_;
  const Portfolio* portfolio_;
  std::size_t window_;
  const Request* request_;
  std::optional<GridLimit> share_;
  Plan plan_;
  double profit_eur_ = 0;
  bool hit_node_limit_ = false;
};

}  // namespace derfolio::intraday
