#include "derfolio/score/recommendation.hpp"

#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

/// Ten weeks. Each MW costs 10,000 EUR once, and so 1,000 a year.
Study battery_study() {
  return Folder().study(one_day + R"(
[search]
objective = "profit"
[finance]
years = 10
[assets.battery]
type = "battery"
size_mw = { min = 0, max = 3, step = 1 }
hours = 1
capex_eur_per_mw = 10_000
lifetime_years = 10
)",
                        {"study.days=70", "study.interest_rate=0"});
}

/// Even weeks earn `swing` a year more than the mean, and odd ones as much less.
Candidate candidate_of(double mw, double profit_eur, double swing_eur = 0, double risk_eur = 0) {
  constexpr double planned_eur = 5'000;  // It drops out of every comparison.
  Candidate candidate{{.portfolio = {mw},
                       .investment_eur = 10'000 * mw,
                       .capex_annual_eur = 1'000 * mw,
                       .expected_profit_eur = planned_eur,
                       .operating_result_eur = planned_eur - risk_eur},
                      profit_eur,
                      {},
                      {10}};
  for (int day = 0; day < 70; ++day)
    candidate.by_window_eur.push_back((profit_eur + (day / 7 % 2 == 0 ? swing_eur : -swing_eur)) /
                                      366);
  return candidate;
}

TEST(Recommendation, ItsFiguresAreThoseOfWhatIsAdded) {
  const Recommendation found = recommend(battery_study(), Basis::backtest,
                                         {candidate_of(0, 700), candidate_of(1, 2'700, 1'000)});
  EXPECT_EQ(found.portfolio, Portfolio{1});
  EXPECT_EQ(found.verdict, Verdict::pays);
  EXPECT_DOUBLE_EQ(found.gain_eur, 2'000);
  EXPECT_NEAR(found.npv_eur, 10 * 2'000 - 10'000, 1e-6);
  EXPECT_NEAR(found.payback_years.value(), 5, 1e-9);
  // Of ten drawn weeks, two or fewer are good with a chance of 5.5 %, and three or fewer with 17 %.
  EXPECT_THAT(found.gain_interval_eur[0],
              testing::AllOf(testing::Ge(1'400 - 1e-6), testing::Le(1'600 + 1e-6)));
  EXPECT_THAT(found.gain_interval_eur[1],
              testing::AllOf(testing::Ge(2'400 - 1e-6), testing::Le(2'600 + 1e-6)));
  EXPECT_FALSE(found.safety);
}

TEST(Recommendation, ALeadWithinTheNoiseGoesToTheSmallerInvestment) {
  const auto chosen = [](double swing_eur) {
    return recommend(
               battery_study(), Basis::backtest,
               {candidate_of(0, 0), candidate_of(1, 3'000), candidate_of(2, 4'100, swing_eur)})
        .portfolio;
  };
  EXPECT_EQ(chosen(50), Portfolio{2});
  EXPECT_EQ(chosen(1'000), Portfolio{1});
}

TEST(Recommendation, NothingIsAddedIfTheLeastWins) {
  const Recommendation found =
      recommend(battery_study(), Basis::validated, {candidate_of(1, 900), candidate_of(0, 0)});
  EXPECT_EQ(found.verdict, Verdict::nothing_added);
  EXPECT_EQ(found.gain_eur, 0);
  EXPECT_EQ(found.investment_eur, 0);
}

TEST(Recommendation, SaysWhatSafetyCosts) {
  const Study study = battery_study();
  const Recommendation found =
      recommend(study, Basis::backtest, {candidate_of(0, 0, 0, 2'000), candidate_of(1, 700)});
  EXPECT_EQ(found.verdict, Verdict::does_not_pay);
  EXPECT_DOUBLE_EQ(found.safety.value().cost_eur, 300);
  EXPECT_EQ(found.safety.value().without_risk_aversion, Portfolio{0});
  EXPECT_THAT(explain(study, found), testing::HasSubstr("safety costs 300 EUR"));
  EXPECT_EQ(recommend(study, Basis::backtest,
                      {candidate_of(0, 0, 0, 2'000), candidate_of(1, 1'100, 1'000)})
                .verdict,
            Verdict::unclear);
}

}  // namespace
}  // namespace derfolio::test
