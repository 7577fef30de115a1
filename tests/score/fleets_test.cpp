#include "derfolio/score/fleets.hpp"

#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

const std::string three_profiles = one_day + R"([assets]
sun = { type = "pv", size_mw = 2, forecast = 0.1 }
wind = { type = "wind", size_mw = 3, forecast = 0.9 }
river = { type = "hydro", size_mw = 5, forecast = 0.5 }
)";

Outcome over_fleets(const std::vector<std::string>& keys) {
  const Session session(Folder().study(three_profiles, keys));
  return evaluate(session, make_portfolio(session.study()), {.fleets = true});
}

TEST(Fleets, PlantsFollowThePublishedTable) {
  const auto plants = draw_plants(Folder().study(three_profiles), 20'000, 0);
  double total_mw = 0;
  double solar = 0;
  double in_class_eight = 0;
  for (const Plant& plant : plants) {
    total_mw += plant.size_mw;
    solar += plant.slot == 0 ? 1 : 0;
    in_class_eight += plant.slot == 0 && plant.size_mw > 0.7746 && plant.size_mw < 1.0377 ? 1 : 0;
  }
  EXPECT_NEAR(total_mw, 20'000, 1e-6);
  // Four standard errors of some 35,000 draws.
  EXPECT_NEAR(solar / static_cast<double>(plants.size()), 0.9193, 0.006);
  EXPECT_NEAR(in_class_eight / solar, 0.2421, 0.01);
}

TEST(Fleets, StopAtTheFirstCountThatIsPreciseEnough) {
  // Ten plants of 1 MW, each sun or wind alike.
  const Outcome outcome =
      over_fleets({"fleets.class_edges_kw=[1000, 1000]", "fleets.pv={ weight = 1, classes = [1] }",
                   "fleets.wind={ weight = 1, classes = [1] }", "fleets.hydro.weight=0",
                   "fleets.tolerance=0.02"});
  const FleetSample& fleets = outcome.details.value().fleets.value();
  std::vector<double> profits;
  for (const Portfolio& fleet : fleets.portfolios) {
    EXPECT_NEAR(fleet[0] + fleet[1], 10, 1e-9);
    profits.push_back(366 * 24 * 50 * (0.1 * fleet[0] + 0.9 * fleet[1]));
  }
  const auto relative_error = [](std::span<const double> values) {
    const auto count = static_cast<double>(values.size());
    return std::sqrt((dot(values, values) / std::pow(mean(values), 2) - count) / (count - 1) /
                     count);
  };
  const StatementLine& profit = fleets.statement["profit_eur"];
  EXPECT_TRUE(fleets.converged);
  EXPECT_NEAR(profit.mean, mean(profits), 1e-3);
  EXPECT_NEAR(profit.standard_error.value() / profit.mean, relative_error(profits), 1e-9);
  EXPECT_LE(relative_error(profits), 0.02);
  EXPECT_GT(relative_error(std::span(profits).first(profits.size() - 1)), 0.02);
  EXPECT_NEAR(profit.mean / (366 * 24 * 50 * 5), 1, 4 * 0.02);
}

TEST(Fleets, SayWhenTheyAreNotPreciseOrCannotBeDrawn) {
  EXPECT_THAT(over_fleets({"fleets.max_count=3", "fleets.tolerance=1e-6"}).warnings,
              testing::Contains(testing::HasSubstr("After 3 fleets")));
  expect_refusal([] { over_fleets({"fleets.figures=['profit']"}); },
                 {"fleets.figures[1]", "profit_eur"});
  expect_refusal([] { over_fleets({"fleets.class_edges_kw=[10, 20]"}); },
                 {"fleets.pv.classes", "1 weights"});
  expect_refusal(
      [] {
        over_fleets({"assets.wind.type=pv", "fleets.wind.weight=1"});
      },
      {"fleets.wind", "profile"});
  expect_refusal([] { over_fleets({"fleets.total_mw=1e6"}); }, {"limit", "plants"});
}

}  // namespace
}  // namespace derfolio::test
