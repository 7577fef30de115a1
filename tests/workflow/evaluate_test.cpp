#include "derfolio/workflow/evaluate.hpp"

#include <cmath>

#include "derfolio/study/portfolio.hpp"
#include "support/folder.hpp"
#include "workflow/conclude.hpp"

namespace derfolio::test {
namespace {

const std::string noisy_wind = one_day + R"([assets.wind]
type = "wind"
size_mw = 10
forecast = 0.5
error = { sigma = 0.05 }
capex_eur_per_mw = 1e6
)";

Outcome evaluated(const std::string& text, const std::vector<std::string>& keys,
                  std::size_t validate = 0) {
  const Session session(Folder().study(text, keys));
  return evaluate(session, make_portfolio(session.study()), {.validate = validate});
}

/// 5 MW at 50 EUR/MWh, less the spread of 10 on the mean absolute error of a normal 0.5 MW.
const double ideal_profit = 366 * 24 * (250 - 10 * 0.5 * std::sqrt(2 / std::acos(-1.0)));

TEST(Validation, FindsTheTrueExpectedProfit) {
  const Interval found =
      evaluated(noisy_wind, {}, 2000).validation()->expected_profit_eur.interval();
  EXPECT_NEAR(found.value, ideal_profit, found.high - found.low);  // Four standard errors.
  // An hour's profit is 50 e - 10 |e|, and the two terms are uncorrelated.
  const double hourly_variance = 0.25 * (50 * 50 + 10 * 10 * (1 - 2 / std::acos(-1.0)));
  const double margin = 1.96 * 366 * std::sqrt(24 * hourly_variance / 2000);
  EXPECT_NEAR(found.high - found.value, margin, 0.1 * margin);
}

TEST(Validation, ExposesBidsThatWereFittedToOneScenario) {
  const Outcome outcome =
      evaluated(noisy_wind, {"operation.strategy=stochastic", "study.days=5"}, 200);
  EXPECT_GT(outcome.evaluations[0].expected_profit_eur, ideal_profit + 10'000);
  EXPECT_LT(outcome.validation()->expected_profit_eur.interval().high, ideal_profit - 5'000);
  EXPECT_THAT(outcome.warnings,
              testing::Contains(testing::HasSubstr("scenarios.count to at least 20")));
}

TEST(Conclusion, AStaleScoreThatFallsLetsAnotherPortfolioWin) {
  const Session session(
      Folder().study(noisy_wind, {"search.objective=profit", "assets.wind.capex_eur_per_mw=0"}));
  Outcome outcome = session.blank_outcome("optimize");
  outcome.evaluations = session.evaluator().evaluate(std::vector<Portfolio>{{1}, {2}});
  outcome.evaluations[0].fitness = 1e9;
  conclude(session, {}, Monitor::none(), outcome);
  EXPECT_EQ(outcome.finalists.at(0).row, 1);
  EXPECT_NEAR(outcome.details.value().statement["profit_eur"].mean, outcome.evaluations[1].fitness,
              1e-6);
}

TEST(Validation, NeedsAModelToDrawFrom) {
  const Session session(validation_case("battery"));
  expect_refusal([&] { evaluate(session, make_portfolio(session.study()), {.validate = 10}); },
                 {"--validate", "come from a file"});
}

TEST(Evaluate, WarnsWhereAFalseBidWouldPay) {
  const auto warnings =
      evaluated(noisy_wind, {"market.imbalance.rule=penalty", "market.day_ahead.error.sigma=40"})
          .warnings;
  EXPECT_THAT(warnings, testing::Contains(testing::HasSubstr("false bid")));
}

TEST(Windows, ALongStoreCarriesEnergyAcrossMidnightOnlyInALongWindow) {
  const std::string study = one_day + R"([assets.store]
type = "battery"
size_mw = 1
hours = 10
edge = 0
charge_efficiency = 1
discharge_efficiency = 1
)";
  const auto profit_of_three_days = [&](const std::string& days) {
    const Outcome outcome = evaluated(study, {"market.day_ahead.forecast=" + by_hour({100}, 20),
                                              "study.days=3", "study.window_days=" + days});
    return outcome.evaluations[0].expected_profit_eur * 3 / 366;
  };
  EXPECT_NEAR(profit_of_three_days("1"), 0, 1e-4);
  EXPECT_NEAR(profit_of_three_days("2"), 80, 1e-4);
  EXPECT_NEAR(profit_of_three_days("7"), 160, 1e-4);
}

}  // namespace
}  // namespace derfolio::test
