#include "derfolio/finance/risk.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "derfolio/finance/returns.hpp"
#include "derfolio/market/ledger.hpp"
#include "support/property.hpp"

namespace derfolio::test {
namespace {

TEST(Cvar, RunsFromTheMeanDownToTheWorstCase) {
  for_all(100, [](Random& random) {
    std::vector<double> profits(1 + random.below(30));
    for (double& profit : profits) profit = random.normal();
    const double alpha = between(random, 0, 0.9);
    EXPECT_NEAR(cvar(profits, 0), mean(profits), 1e-12);
    EXPECT_LE(cvar(profits, alpha + 0.05), cvar(profits, alpha) + 1e-12);
    EXPECT_NEAR(cvar(profits, 0.999), std::ranges::min(profits), 1e-12);
  });
}

TEST(Annuity, RepaysTheLoan) {
  double debt = 1;
  for (int year = 0; year < 20; ++year) debt = debt * 1.05 - annuity(0.05, 20);
  EXPECT_NEAR(debt, 0, 1e-12);
  EXPECT_DOUBLE_EQ(annuity(0, 8), 0.125);
  EXPECT_NEAR(annuity(1e-18, 8), 0.125, 1e-12);
}

TEST(ReturnOnInvestment, IsZeroWithoutCapex) {
  EXPECT_DOUBLE_EQ(return_on_investment(150, 100), 0.5);
  EXPECT_EQ(return_on_investment(150, 0), 0);
}

}  // namespace
}  // namespace derfolio::test
