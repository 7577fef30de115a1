#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/study/scenario_set.hpp"

namespace derfolio::intraday {

/// What is known at each point of a day. Round 0 is the day-ahead auction, and the others are the
/// intraday auctions. The study must outlive it.
class Briefings {
 public:
  explicit Briefings(const Study& study);

  [[nodiscard]] const Study& study() const { return *study_; }
  [[nodiscard]] std::size_t rounds() const { return bidding_.size(); }
  /// The first step of a window that a round trades. For the round after the last, its end.
  [[nodiscard]] std::size_t first_step(std::size_t round, std::size_t window) const;
  /// The outturn up to the round's first step, and the latest forecasts from there.
  [[nodiscard]] const ScenarioSet& bidding(std::size_t round) const { return bidding_[round]; }
  /// The same, with the outturn up to the next round's first step.
  [[nodiscard]] const ScenarioSet& delivering(std::size_t round) const {
    return delivering_[round];
  }
  /// Whether the steps between a round and the next turn out other than it expected.
  [[nodiscard]] bool is_surprised(std::size_t round, std::size_t window) const;
  /// What a round bids on: the day-ahead forecast, or an intraday auction's own prices.
  [[nodiscard]] const std::vector<double>& price_eur_per_mwh(std::size_t round) const;

 private:
  using Forecasts = std::vector<std::vector<double>>;  ///< By source and step.

  [[nodiscard]] Forecasts outturns(const std::vector<Forecasts>& by_round) const;
  [[nodiscard]] ScenarioSet view(const Forecasts& forecasts, const Forecasts& outturns,
                                 std::size_t until_round) const;

  const Study* study_;
  std::vector<ScenarioSet> bidding_;
  std::vector<ScenarioSet> delivering_;
};

}  // namespace derfolio::intraday
