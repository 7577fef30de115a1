#pragma once

#include <string>
#include <vector>

#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// One total of a schedule, such as a market's revenue or a store's cycles.
struct Account {
  std::string name;
  std::string unit;
  std::vector<double> by_scenario;
};

/// Money by market, energy by product, imbalance, and then the use of each asset.
/// docs/results.md lists them. All windows of a portfolio have the same accounts.
std::vector<Account> accounts_of(const Problem& problem, const Schedule& schedule);

/// Of those that belong to no asset.
std::vector<std::string> common_account_names();

}  // namespace derfolio
