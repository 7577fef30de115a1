#include "derfolio/finance/estimate.hpp"

#include <gtest/gtest.h>

#include "derfolio/core/random.hpp"
#include "derfolio/market/ledger.hpp"

namespace derfolio::test {
namespace {

TEST(Bootstrap, IntervalsCoverTheTrueFiguresOfNormalProfits) {
  constexpr std::size_t days = 100;
  constexpr double true_cvar =
      -1.7549833 * days;  // The normal density at its 10 % point, over 0.1.
  constexpr int trials = 100;
  const Bootstrap bootstrap(96, 1);
  int mean_covered = 0;
  int cvar_covered = 0;
  Random random(1, "profits");
  for (int trial = 0; trial < trials; ++trial) {
    Matrix profits(days, 96);
    for (double& profit : profits.values()) profit = random.normal();
    const Interval expected = bootstrap.total_mean(profits).interval();
    const Interval tail = bootstrap.total_cvar(profits, 0.9).interval();
    mean_covered += expected.low <= 0 && 0 <= expected.high ? 1 : 0;
    cvar_covered += tail.low <= true_cvar && true_cvar <= tail.high ? 1 : 0;
    EXPECT_NEAR(expected.high - expected.value, 2.03, 0.6);  // 1.985 * sqrt(100 / 96)
  }
  EXPECT_GE(mean_covered, 88);  // Three standard deviations below 95.
  EXPECT_GE(cvar_covered, 88);
}

}  // namespace
}  // namespace derfolio::test
