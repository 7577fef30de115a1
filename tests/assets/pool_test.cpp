#include "derfolio/market/ledger.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

Plan plan_of(const std::string& asset, std::size_t window,
             const std::vector<std::string>& overrides = {}) {
  const Session session(Folder().study(one_day + asset, overrides));
  return plan_window(session, make_portfolio(session.study()), window);
}

TEST(EvPool, AFleetThatComesHomeNearlyFullEndsAtItsLowestLevel) {
  const std::string cars = R"([assets.cars]
type = "ev_pool"
units = 1000
power_kw = 11
battery_kwh = 50
trip_kwh = 2
edge = 0.5
connected = )" + by_hour({1, 1, 1, 1, 0}, 1);
  const Store second_day = plan_of(cars, 1, {"study.days=2"}).window.fleet.stores.at(0);
  EXPECT_DOUBLE_EQ(second_day.start_mwh, 48);
  EXPECT_DOUBLE_EQ(second_day.end_mwh, 48);
  EXPECT_DOUBLE_EQ(second_day.steps[3].low_mwh, 50);
  EXPECT_DOUBLE_EQ(plan_of(cars, 0).window.fleet.stores.at(0).start_mwh, 32.5);
}

TEST(P2hPool, EarnsNothingAtAFlatPrice) {
  const Plan plan = plan_of(R"([assets.pumps]
type = "p2h_pool"
units = 100
power_kw = 3
store_kwh = 30
efficiency = 3
heat_demand_kw = 6
)",
                            0);
  EXPECT_NEAR(plan.window.fleet.reimbursements_eur[0], 50 * 24 * 0.2, 1e-9);
  EXPECT_NEAR(objective(plan.window, plan.schedule), 0, 1e-5);
}

}  // namespace
}  // namespace derfolio::test
