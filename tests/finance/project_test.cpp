#include "derfolio/finance/project.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "support/property.hpp"

namespace derfolio::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;
using Flows = std::vector<double>;

TEST(Project, ReplacementsResidualValueAndTaxCredit) {
  const std::vector<Purchase> purchases{{100, 2}, {1000, 10}, {10, 0.4}};
  const CashFlows flows =
      cash_flows(purchases, 300, {.years = 5, .tax_credit = 0.2, .tax_credit_years = 2});
  // The third is replaced at 0.4, 0.8 | 1.2, 1.6, 2 | 2.4, 2.8 | 3.2, 3.6, 4 | 4.4, 4.8.
  EXPECT_THAT(flows.replacement, Pointwise(DoubleNear(1e-9), Flows{0, -20, -130, -20, -130, -20}));
  EXPECT_NEAR(flows.residual.back(), 50 + 500 + 5, 1e-9);
  EXPECT_THAT(flows.total(), Pointwise(DoubleNear(1e-9), Flows{-1110, 391, 281, 280, 170, 835}));
  EXPECT_FALSE(payback_years(cash_flows(purchases, 280, {.years = 5})));
  EXPECT_NEAR(payback_years(flows).value(), 3 + 158.0 / 170, 1e-9);
}

TEST(Project, EarningTheAnnuityOverWholeLivesJustEarnsTheInterest) {
  for_all(50, [](Random& random) {
    const std::size_t life = 2 + random.below(20);
    const double rate = between(random, 0.01, 0.2);
    const double payment = 1000 * rate / (1 - std::pow(1 + rate, -static_cast<double>(life)));
    const std::vector<Purchase> purchase{{1000, static_cast<double>(life)}};
    const Flows flows =
        cash_flows(purchase, payment, {.years = life * (1 + random.below(3))}).total();
    EXPECT_NEAR(net_present_value(flows, rate), 0, 1e-8);
    EXPECT_NEAR(internal_rate(flows).rate.value(), rate, 1e-10);
  });
}

TEST(Project, AnIrrThatDoesNotExistIsAbsent) {
  EXPECT_NEAR(internal_rate(Flows{-100, 0, 81}).rate.value(), -0.1, 1e-12);
  for (const auto& [flows, why] : {std::pair(Flows{-100, -5, -5}, "no rate"),
                                   {Flows{-100, 230, -132}, "several"},
                                   {Flows{0, 5, 5}, "nothing"}}) {
    EXPECT_FALSE(internal_rate(flows).rate);
    EXPECT_THAT(internal_rate(flows).why_absent, testing::HasSubstr(why));
  }
}

}  // namespace
}  // namespace derfolio::test
