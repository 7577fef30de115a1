#pragma once

#include <string>
#include <vector>

#include "derfolio/core/random.hpp"
#include "support/real_time.hpp"

/// Studies of a few days on random series.
namespace derfolio::test {

inline constexpr std::size_t random_days = 6;
inline constexpr std::size_t days_before_the_study = 2;

/// Greedy dispatch with every kind of asset and product that it runs.
extern const std::string everything_greedy;

/// A column's name says what it holds: `price*` prices, `signed*` -1 to 1, and any other 0 to 1.
double random_value(Random& random, const std::string& column);
HourlyColumns random_hours(Random& random);

/// Keys for the step, the imbalance rule and the reserve auctions.
std::vector<std::string> random_markets(Random& random);

/// All that a run has decided, by step of the study.
struct Decisions {
  explicit Decisions(const Operated& run);

  std::vector<double> bids;
  std::vector<std::vector<double>> offers;
  std::vector<std::vector<double>> dispatch;
};

}  // namespace derfolio::test
