#include "derfolio/market/ledger.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/real_time.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

const std::string intraday_day = one_day + "[operation]\nstrategy = \"intraday\"\n";

/// By row and column. It replays the schedules too.
using Cells = std::map<std::string, std::map<std::string, double>>;
Cells table_of(const Session& session, const std::string& name) {
  const Outcome outcome = evaluate(session, make_portfolio(session.study()), {.showcase = true});
  for (const Plan& plan : outcome.details.value().showcase.value().plans) {
    const Replay replayed = replay(plan.window, plan.schedule);
    EXPECT_THAT(replayed.violations, testing::IsEmpty());
    EXPECT_THAT(profits(plan.window, plan.schedule), Pointwise(DoubleNear(1e-3), replayed.profits));
  }
  Cells cells;
  for (const Breakdown& table : outcome.details->breakdowns) {
    for (const Breakdown::Row& row : table.rows) {
      for (std::size_t i = 0; table.name == name && i < row.values.size(); ++i)
        cells[row.name][table.columns[i].name] = row.values[i];
    }
  }
  return cells;
}

TEST(Intraday, EachAuctionTradesTheChangeOfTheForecastFromItsFirstStepOn) {
  const Operated run(intraday_day + R"(
[market.intraday]
first = { from_hour = 4, price_eur_per_mwh = 60, forecasts.wind = 0.7 }
second = { from_hour = 12, price_eur_per_mwh = 40, forecasts.wind = 0.4 }
third = { from_hour = 20, price_eur_per_mwh = 45 }
[assets.wind]
type = "wind"
size_mw = 10
forecast = 0.5
)",
                     {});
  const auto& trades = run.day(0).schedule.trades;
  EXPECT_THAT(run.day(0).schedule.bid_mw, Pointwise(DoubleNear(1e-7), hours_of({}, 5)));
  EXPECT_THAT(trades[0].sold_mw, Pointwise(DoubleNear(1e-7), hours_of(std::vector(4, 0.0), 2)));
  EXPECT_THAT(trades[1].sold_mw, Pointwise(DoubleNear(1e-7), hours_of(std::vector(12, 0.0), -3)));
  auto cells = table_of(run.session(), "auctions");
  EXPECT_NEAR(cells["day_ahead"]["earned_eur"], 24 * 5 * 50, 1e-5);
  EXPECT_NEAR(cells["first"]["earned_eur"], 20 * 2 * 60, 1e-5);
  EXPECT_NEAR(cells["second"]["earned_eur"], -12 * 3 * 40, 1e-5);
  EXPECT_NEAR(cells["second"]["bought_mwh"], 12 * 3, 1e-5);
  EXPECT_NEAR(cells["third"]["earned_eur"], 0, 1e-5);
  EXPECT_NEAR(cells["delivery"]["earned_eur"], 0, 1e-5);
  EXPECT_NEAR(run.windows()[0].profits_eur[0], 6000 + 2400 - 1440, 1e-5);
}

TEST(Intraday, AssetsAloneSettleTheirOwnDeviations) {
  const Operated run(intraday_day + R"(
[assets]
north = { type = "wind", size_mw = 10, forecast = 0.5, actual = 0.6 }
south = { type = "wind", size_mw = 10, forecast = 0.5, actual = 0.4 }
)",
                     {});
  auto cells = table_of(run.session(), "auctions");
  EXPECT_NEAR(cells["delivery"]["earned_eur"], 0, 1e-5);
  EXPECT_NEAR(cells["delivery"]["alone_eur"], 24 * (40 - 60), 1e-5);
  EXPECT_NEAR(cells["total"]["gain_eur"], 24 * 20, 1e-5);
}

TEST(Intraday, AssetsAloneHaveTheirOwnShareOfTheLimit) {
  // Alone, 10 and 30 MW have 3 and 9 of the 12. Together, the busy site gets its 10 MW through.
  const Operated run(intraday_day + R"(
[assets]
busy = { type = "wind", size_mw = 10, forecast = 1 }
calm = { type = "wind", size_mw = 30, forecast = 0 }
)",
                     {}, {"market.grid_limit_mw=12"});
  auto cells = table_of(run.session(), "auctions");
  EXPECT_NEAR(cells["day_ahead"]["earned_eur"], 24 * 10 * 50, 1e-5);
  EXPECT_NEAR(cells["day_ahead"]["alone_eur"], 24 * 3 * 50, 1e-5);
}

TEST(Intraday, ADemandKeepsItsProfileDayAheadAndUsesItsToleranceLater) {
  const Operated run(intraday_day + R"(
[market.intraday]
noon = { from_hour = 12, price_eur_per_mwh = $later }
[assets.works]
type = "demand"
tolerance = 0.1
profiles.flat.load_mw = 10
)",
                     {{"later", hours_of(std::vector(18, 30.0), 70)}});
  auto cells = table_of(run.session(), "auctions");
  EXPECT_NEAR(cells["day_ahead"]["earned_eur"], -240 * 50, 1e-5);
  EXPECT_NEAR(cells["noon"]["earned_eur"], 6 * (70 - 30), 1e-5);
}

TEST(Intraday, NoBidKnowsALaterForecastOrPrice) {
  const auto plan_with = [](const std::vector<std::string>& keys) {
    const Session session(load_study(source_folder / "config/twelve_bus.toml", keys));
    return plan_window(session, make_portfolio(session.study()), 0).schedule;
  };
  const Schedule usual = plan_with({});
  const Schedule other = plan_with(
      {"market.intraday.id5.price_eur_per_mwh=5", "market.intraday.id5.forecasts.wind=0"});
  EXPECT_EQ(usual.bid_mw, other.bid_mw);
  for (std::size_t k = 0; k < 4; ++k) EXPECT_EQ(usual.trades[k].sold_mw, other.trades[k].sold_mw);
  EXPECT_NE(usual.trades[4].sold_mw, other.trades[4].sold_mw);
  for (std::size_t t = 0; t < usual.trades[4].first_step; ++t)
    EXPECT_NEAR(usual.generated_mw[0](t, 0), other.generated_mw[0](t, 0), 1e-6);
}

TEST(Intraday, OnTwelveBusesCoordinationEarnsNoLessDayAhead) {
  const Session session(load_study(source_folder / "config/twelve_bus.toml",
                                   std::vector<std::string>{"study.days=2"}));
  auto day_ahead = table_of(session, "auctions")["day_ahead"];
  EXPECT_GE(day_ahead["earned_eur"], day_ahead["default_profiles_eur"]);
  EXPECT_GE(day_ahead["default_profiles_eur"], day_ahead["alone_eur"]);
}

TEST(Intraday, AnAuctionOpensByTheClockOnADayOf23Hours) {
  const Operated run(
      intraday_day + R"(
[market.intraday]
noon = { from_hour = 12, price_eur_per_mwh = 60 }
[assets]
wind = { type = "wind", size_mw = 1, forecast = 1 }
)",
      {}, {"study.start=2024-03-31", "study.timezone=Europe/Madrid", "study.step_minutes=30"});
  EXPECT_EQ(run.day(0).schedule.trades[0].first_step, 22);
}

class ProfilePayment : public testing::TestWithParam<std::string> {};

TEST_P(ProfilePayment, IsWhereTheChoiceTurns) {
  // Moving 2 MW from an hour at 90 to one at 20 saves 140 EUR, and to one at 50 saves 80.
  const auto cells_at = [](double price) {
    const Operated run(
        one_day + R"(
[assets.works]
type = "demand"
profiles.usual.load_mw = $usual
profiles.early.load_mw = $early
profiles.late = { load_mw = $late, price_eur = 30 }
)",
        {{"usual", hours_of({0, 2}, 0)},
         {"early", hours_of({2}, 0)},
         {"late", hours_of({0, 0, 2}, 0)}},
        {"operation.strategy=" + GetParam(), "market.day_ahead.forecast=" + by_hour({20, 90}, 50),
         "assets.works.profiles.early.price_eur=" + std::to_string(price)});
    return table_of(run.session(), "profiles");
  };
  auto cells = cells_at(0);
  EXPECT_NEAR(cells["works.early"]["highest_payment_eur"], 140 - (80 - 30), 1e-5);
  EXPECT_NEAR(cells["works.early"]["over_default_eur"], 140, 1e-5);
  EXPECT_NEAR(cells["works.late"]["highest_payment_eur"], 80 - 140, 1e-5);
  EXPECT_EQ(cells_at(89.9)["works.early"]["chosen"], 1);
  EXPECT_EQ(cells_at(90.1)["works.late"]["chosen"], 1);
}

INSTANTIATE_TEST_SUITE_P(Strategies, ProfilePayment, testing::Values("intraday", "stochastic"));

TEST(Network, TwoConnectionsSteerAroundAFullLine) {
  // On a triangle of like lines, the connection beside the site takes 2 MW. Two thirds of what goes
  // to the other one pass the direct line, so that its 4 MW let 6 through.
  const Operated run(one_day + R"(
[network]
buses = ["a", "b", "c"]
lines.ab = { from = "a", to = "b", reactance = 1, limit_mw = 4 }
lines.bc = { from = "b", to = "c", reactance = 1 }
lines.ca = { from = "c", to = "a", reactance = 1 }
connections.near = { bus = "a", limit_mw = 2 }
connections.far = { bus = "b", limit_mw = 100 }
[assets]
wind = { type = "wind", size_mw = 10, forecast = 1, bus = "a" }
)",
                     {});
  EXPECT_NEAR(run.windows()[0].profits_eur[0], 24 * 8 * 50, 1e-5);
  auto cells = table_of(run.session(), "lines");
  EXPECT_NEAR(cells["ab"]["binding"], 1, 1e-9);
  EXPECT_NEAR(cells["ca"]["peak_mw"], -2, 1e-6);
  EXPECT_NEAR(cells["far"]["peak_loading"], 0.06, 1e-6);
}

}  // namespace
}  // namespace derfolio::test
