#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

/// The battery makes one full cycle a day, and earns 99 EUR by it. The site earns 1,150 EUR.
Outcome daily_cycle(const std::string& cycle_life) {
  const Session session(Folder().study(
      one_day, {"study.interest_rate=0", "finance.years=10",
                "market.day_ahead.forecast=" + by_hour({0}, 100),
                "assets.wind={type='wind', size_mw=1, forecast=0.5, capex_eur_per_mw=1e6}",
                "assets.battery={type='battery', size_mw=1, hours=1, edge=0, charge_efficiency=1, "
                "discharge_efficiency=1, "
                "wear_eur_per_mwh=1, capex_eur_per_mw=1e5, lifetime_years=8, cycle_life=" +
                    cycle_life + "}"}));
  return evaluate(session, make_portfolio(session.study()));
}

TEST(Appraisal, ABatteryLastsTheSoonerOfItsCalendarAndCycleLife) {
  const Outcome worn = daily_cycle("1464");
  const Appraisal& appraisal = worn.details.value().appraisal;
  EXPECT_THAT(appraisal.life_years, testing::Pointwise(testing::DoubleNear(1e-4), {20.0, 4.0}));
  EXPECT_NEAR(appraisal.flexibility.npv_eur, 10 * 366 * 100 - 2.5e5, 5);  // Without its wear.
  EXPECT_NEAR(appraisal.portfolio.npv_eur, appraisal.flexibility.npv_eur + 10 * 366 * 1150 - 0.5e6,
              5);
  EXPECT_THAT(worn.warnings, testing::Contains(testing::HasSubstr("cycle_life")));
  EXPECT_EQ(daily_cycle("6000").details.value().appraisal.life_years[1], 8);
}

}  // namespace
}  // namespace derfolio::test
