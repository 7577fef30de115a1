// Small cases of real-time operation, each worked out by arithmetic.
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/real_time.hpp"

namespace derfolio::test {
namespace {

/// It bids 5 MW at 50 EUR/MWh. A shortfall costs 80, and a surplus earns 20.
const std::string wind_in_real_time = R"(
study = { start = 2024-05-06, days = 1 }
operation = { strategy = "greedy", on = "outturn" }
market.day_ahead.forecast = 50
market.imbalance.spread_eur_per_mwh = 30
[assets.wind]
type = "wind"
size_mw = 10
forecast = 0.5
actual = $wind
)";

/// It starts with 2 of its 4 MWh.
const std::string lossy_battery = R"([assets.battery]
type = "battery"
size_mw = 2
hours = 2
charge_efficiency = 0.8
discharge_efficiency = 0.8
wear_eur_per_mwh = 10
)";

/// Two engines of 2 MW at a load of 3 MW: it can move 1 MW either way, at 60 EUR/MWh.
const std::string hosted_chp = R"([assets.chp]
type = "chp"
size_mw = 4
host_load_mw = 3
engines = 2
efficiencies = [0.5]
fuel_eur_per_mwh = 30
)";

const std::string two_days_of_reserve = R"([market.reserve]
secondary.activation = 0.25
secondary.up = { price_eur_per_mwh = 100, quantity_factor = 1.2 }
replacement.up = { price_eur_per_mwh = $up, volume_mw = 0.4, price_factor = 0.9 }
)";

auto starts_with(const std::vector<double>& expected) {
  return testing::ResultOf(
      [count = expected.size()](const Matrix& table) {
        return std::vector(table.values().begin(),
                           table.values().begin() + static_cast<std::ptrdiff_t>(count));
      },
      testing::Pointwise(testing::DoubleNear(1e-9), expected));
}

TEST(Greedy, ABatteryDeliversItsLevelTimesItsEfficiency) {
  const Operated run(wind_in_real_time + lossy_battery,
                     {{"wind", hours_of({0.4, 0.4, 0.8, 0.8, 0.8}, 0.5)}});
  const Schedule& schedule = run.day(0).schedule;
  // 2 MWh give 1.6. Then 4 MWh of room take 5, at no more than 2 MW.
  EXPECT_THAT(schedule.stores[0].discharge_mw, starts_with({1, 0.6, 0, 0, 0}));
  EXPECT_THAT(schedule.shortfall_mw, starts_with({0, 0.4, 0, 0, 0}));
  EXPECT_THAT(schedule.stores[0].charge_mw, starts_with({0, 0, 2, 2, 1}));
  EXPECT_THAT(schedule.surplus_mw, starts_with({0, 0, 1, 1, 2}));
  // It ends with 2 MWh more than it began with.
  EXPECT_NEAR(run.windows()[0].profits_eur[0], 24 * 250 - 0.4 * 80 + 4 * 20 - 1.6 * 10 + 2 * 50,
              1e-9);

  const Statement year =
      statement_of(run.session().study(), make_portfolio(run.session().study()), run.windows());
  EXPECT_NEAR(year["battery.cycles"].mean, 366 * 0.5, 1e-9);
  EXPECT_NEAR(year["battery.hours_empty"].mean, 366 * 1, 1e-9);
  EXPECT_NEAR(year["battery.hours_full"].mean, 366 * 20, 1e-9);
  EXPECT_NEAR(year["imbalance_mwh"].mean, 366 * 4.4, 1e-9);
}

TEST(Greedy, TakesTheCheapestFirstAndStopsAtTheImbalancePrice) {
  const HourlyColumns short_of_two{{"wind", hours_of({0.3}, 0.5)}};
  const std::string study = wind_in_real_time + lossy_battery + hosted_chp;
  const auto expect_moves = [&](const std::string& key, double chp, double battery) {
    const Operated run(study, short_of_two, {key});
    EXPECT_THAT(run.day(0).schedule.generated_mw[0], starts_with({chp})) << key;
    EXPECT_THAT(run.day(0).schedule.stores[0].discharge_mw, starts_with({battery})) << key;
  };
  // The battery ranks at (50 + 10 / 2) / 0.8 = 68.75, and has 1.6 MW for the hour.
  expect_moves("assets.chp.fuel_eur_per_mwh=34", 1, 1);
  expect_moves("assets.chp.fuel_eur_per_mwh=35", 0.4, 1.6);
  expect_moves("assets.chp.fuel_eur_per_mwh=41", 0, 1.6);
  expect_moves("assets.battery.wear_eur_per_mwh=29", 1, 0);  // (50 + 14.5) / 0.8 is above 80.
}

TEST(Greedy, ThePowerLimitFollowsTheStateOfCharge) {
  const Operated run(wind_in_real_time + lossy_battery, {{"wind", hours_of({1, 1}, 0.5)}},
                     {"assets.battery.charge_curve=[[0, 1], [1, 0]]"});
  // Half full, it takes half of 2 MW. At 2.8 of 4 MWh it takes 30 %.
  EXPECT_THAT(run.day(0).schedule.stores[0].charge_mw, starts_with({1, 0.6}));
}

TEST(Greedy, CurtailsOnlyWhereASurplusCostsMoreThanThePremium) {
  const Operated run(
      wind_in_real_time, {{"wind", hours_of({0.7, 0.7}, 0.5)}},
      {"assets.wind.premium_eur_per_mwh=15", "market.day_ahead.forecast=" + by_hour({16, 14}, 50)});
  EXPECT_THAT(run.day(0).schedule.curtailed_mw[0], starts_with({0, 2}));
}

TEST(Greedy, AHostedPlantHasTheBandOfTheEnginesThatRun) {
  const std::string loads = "assets.chp.host_load_mw=" + by_hour({0, 1.5, 2, 2.5, 9}, 3);
  const auto moves = [&](double wind) {
    return Operated(wind_in_real_time + hosted_chp, {{"wind", hours_of({}, wind)}}, {loads})
        .day(0)
        .schedule.generated_mw[0];
  };
  EXPECT_THAT(moves(0), starts_with({0, 0.5, 0, 1.5, 0}));
  EXPECT_THAT(moves(1), starts_with({0, -0.5, -1, -0.5, -2}));
}

TEST(Greedy, APlantWithLevelsOvershootsOnlyIfThatPays) {
  const std::string plant =
      "[assets.chp]\ntype = 'chp'\nsize_mw = 2\nefficiencies = [0.5]\nfuel_eur_per_mwh = 25\n";
  // For a lack of x MW, running costs 100 - 20 (2 - x) and idling 80 x. They meet at x = 1.
  const Operated run(wind_in_real_time + plant, {{"wind", hours_of({0.41, 0.39}, 0.5)}});
  EXPECT_THAT(run.day(0).schedule.generated_mw[0], starts_with({0, 2}));
}

TEST(Greedy, ASmallPlantThatFitsBeatsACheaperOneThatOvershoots) {
  const std::string plants =
      "[assets.big]\ntype = 'chp'\nsize_mw = 2\nefficiencies = [1]\nfuel_eur_per_mwh = 40\n"
      "[assets.small]\ntype = 'chp'\nsize_mw = 1\nefficiencies = [1]\nfuel_eur_per_mwh = 52\n";
  // A lack of 1 MW costs 80 as it is, 80 - 20 with the big plant, and 52 with the small one.
  const Operated run(wind_in_real_time + plants, {{"wind", hours_of({0.4}, 0.5)}});
  EXPECT_NEAR(run.windows()[0].profits_eur[0], 24 * 250 - 52, 1e-9);
}

TEST(Greedy, TheAggregatorPaysItsShareOfAPlant) {
  const Operated run(wind_in_real_time + hosted_chp, {{"wind", hours_of({}, 0.5)}},
                     {"assets.chp.capex_eur_per_mw=1e6", "assets.chp.investment_share=0.3"});
  EXPECT_DOUBLE_EQ(
      evaluate(run.session(), make_portfolio(run.session().study())).evaluations[0].investment_eur,
      1.2e6);
}

TEST(Greedy, APoolBuysWhatItUsesAndIsWarmAgainByMidnight) {
  const std::string heaters =
      "[assets.heaters]\ntype = 'p2h_pool'\nunits = 1000\npower_kw = 3\nstore_kwh = "
      "4\nheat_demand_kw = 1\n";
  const Operated run(wind_in_real_time + heaters, {{"wind", hours_of({0.3, 0.3, 0.3}, 0.5)}});
  const Schedule& schedule = run.day(0).schedule;
  EXPECT_DOUBLE_EQ(schedule.bid_mw[0], 4);
  EXPECT_THAT(schedule.stores[0].level_mwh, starts_with({1, 0, 0}));
  EXPECT_THAT(schedule.shortfall_mw, starts_with({1, 1, 2, 0}));
  EXPECT_NEAR(schedule.stores[0].level_mwh(23, 0), 2, 1e-9);
}

TEST(Greedy, TheDualRulePunishesOnlyTheZonesSide) {
  const HourlyColumns hours{{"wind", hours_of({0.4, 0.4, 0.6, 0.6}, 0.5)}};
  const Operated dual(
      wind_in_real_time, hours,
      {"market.imbalance.rule=dual", "market.imbalance.zone_sign=" + by_hour({-1, 1, -1, 1}, 0),
       "market.imbalance.up_eur_per_mwh=120", "market.imbalance.down_eur_per_mwh=7"});
  EXPECT_NEAR(dual.windows()[0].profits_eur[0], 24 * 250 - 120 - 50 + 50 + 7, 1e-9);
  const Operated single(wind_in_real_time, hours,
                        {"market.imbalance.actual=" + by_hour({1, 20, 300, -4000}, 0)});
  EXPECT_NEAR(single.windows()[0].profits_eur[0], 24 * 250 - 1 - 20 + 300 - 4000, 1e-9);
}

class Reserve : public testing::Test {
 protected:
  /// Replacement pays 200 on the first day, and so is bid at 180 on the second.
  static Operated run_with(const std::string& assets, std::vector<std::string> keys = {},
                           std::vector<double> wind = {}) {
    std::vector<double> up = hours_of({}, 200, 2);
    up[25] = 179;
    keys.emplace_back("study.days=2");
    return {wind_in_real_time + assets + two_days_of_reserve,
            {{"wind", hours_of(std::move(wind), 0.5, 2)}, {"up", up}},
            keys};
  }
};

TEST_F(Reserve, TheBetterProductGetsItsUsualVolumeAndTheOtherTheRest) {
  const Operated run = run_with(hosted_chp);
  EXPECT_THAT(run.day(0).schedule.reserve[1].offered_mw.values(), testing::Each(0));
  const auto& trades = run.day(1).schedule.reserve;
  ASSERT_EQ(trades.size(), 2);  // Nothing is offered downward.
  EXPECT_THAT(trades[1].offered_mw, starts_with({0.4, 0.4}));
  EXPECT_THAT(trades[1].called_mw, starts_with({0.4, 0}));
  EXPECT_THAT(trades[0].accepted_mw, starts_with({0.72, 0.72}));
  EXPECT_THAT(trades[0].called_mw, starts_with({0.18, 0.18}));
  EXPECT_NEAR(run.windows()[1].profits_eur[0],
              24 * 250 + 24 * 0.18 * (100 - 60) + 23 * 0.4 * (180 - 60), 1e-9);
}

TEST_F(Reserve, AnAssetNeitherOffersNorDeliversWhatItDoesNotServe) {
  const Operated run = run_with(hosted_chp + lossy_battery,
                                {"assets.chp.reserve=['secondary']", "assets.battery.reserve=[]",
                                 "assets.chp.fuel_eur_per_mwh=39"});
  const Schedule& schedule = run.day(1).schedule;
  EXPECT_THAT(schedule.reserve[1].offered_mw.values(), testing::Each(0));
  // The battery ranks before the plant, at 68.75 against 78.
  EXPECT_THAT(schedule.generated_mw[0], starts_with({0.3}));
  EXPECT_THAT(schedule.stores[0].discharge_mw.values(), testing::Each(0));
}

TEST_F(Reserve, ABatteryOffersWhatRestoresItFromItsLevelAtTheClosure) {
  // It is 0.8 MWh above half from 20:00, when the auction for the first block of the next day
  // closes.
  std::vector<double> wind(19, 0.5);
  wind.push_back(0.6);
  const auto first_offer = [&](const std::vector<std::string>& keys) {
    return run_with(lossy_battery, keys, wind).day(1).schedule.reserve[1].offered_mw(0, 0);
  };
  EXPECT_NEAR(first_offer({}), 0.8 * 0.8 / 4, 1e-9);
  EXPECT_NEAR(first_offer({"market.reserve.lead_hours=5"}), 0, 1e-9);
}

TEST_F(Reserve, TheLatestErrorJoinsTheBand) {
  std::vector<double> wind(19, 0.5);
  wind.push_back(0.47);
  const Operated run = run_with(hosted_chp, {"market.reserve.expected_error=latest"}, wind);
  EXPECT_THAT(run.day(1).schedule.reserve[0].offered_mw,
              starts_with({0.36, 0.36, 0.36, 0.36, 0.72}));
}

TEST_F(Reserve, ATinyAssetBacksOnlyATinyPartOfTheError) {
  std::vector<double> wind(19, 0.5);
  wind.push_back(0.9);
  const Operated run = run_with(
      hosted_chp, {"market.reserve.expected_error=latest", "assets.chp.size_mw=0.001"}, wind);
  EXPECT_THAT(run.day(1).schedule.reserve[1].offered_mw, starts_with({0.001}));
}

TEST_F(Reserve, PricesFollowTheClockAcrossItsChange) {
  const Operated run(one_day + hosted_chp, {},
                     {"operation.strategy=greedy", "study.timezone=Europe/Rome",
                      "study.start=2025-03-27", "study.days=5",
                      "market.reserve.replacement.up.price_eur_per_mwh=" +
                          by_hour({1, 1, 1, 1, 1, 1, 1, 1, 200}, 100)});
  const auto& bids = run.day(4).schedule.reserve[0].price_eur_per_mwh;
  EXPECT_THAT(std::vector(bids.begin() + 7, bids.begin() + 10), testing::ElementsAre(1, 200, 100));
}

TEST(Persistence, TakesTheDayBeforeUntilNoonAndTheOneBeforeThatAfterwards) {
  std::vector<double> wind(72);
  for (std::size_t t = 0; t < wind.size(); ++t) wind[t] = static_cast<double>(t) / 100;
  const std::string study = "market.day_ahead.actual = $wind\n" + wind_in_real_time;
  const Operated run(study, {{"wind", wind}},
                     {"study.start=2024-05-08", "assets.wind.forecast=persistence",
                      "market.day_ahead.forecast=day_before"});
  const auto& bids = run.day(0).schedule.bid_mw;
  EXPECT_NEAR(bids[0], 2.4, 1e-12);
  EXPECT_NEAR(bids[11], 3.5, 1e-12);
  EXPECT_NEAR(bids[12], 1.2, 1e-12);
  EXPECT_NEAR(run.session().study().market.day_ahead.forecast[12], 0.36, 1e-12);
  EXPECT_THAT(run.session().warnings(),
              testing::ElementsAre(testing::HasSubstr("no price reaches 1")));

  const Operated early(study, {{"wind", wind}},
                       {"study.days=2", "assets.wind.forecast=persistence"});
  EXPECT_THAT(early.session().warnings(), testing::Contains(testing::HasSubstr("36 steps")));
}

TEST(Backtest, KeepsTheBidsOfStageTwoAndSettlesAtTheRealPrices) {
  const std::string study = one_day + R"([assets.battery]
type = "battery"
size_mw = 1
hours = 1
edge = 0
charge_efficiency = 1
discharge_efficiency = 1
wear_eur_per_mwh = 2
)";
  const Operated run(
      study, {},
      {"market.day_ahead.forecast=" + by_hour({10, 90}, 89),
       "market.day_ahead.actual=" + by_hour({40, 45}, 0), "market.day_ahead.error.sigma=0",
       "market.imbalance.actual=1000", "backtest.controller=greedy"});
  const Outcome outcome =
      evaluate(run.session(), make_portfolio(run.session().study()), {.backtest = true});
  EXPECT_NEAR(outcome.evaluations[0].expected_profit_eur, 366 * (90 - 10 - 2), 0.1);
  EXPECT_NEAR(outcome.backtest()->profit_eur, 366 * (45 - 40 - 2), 1);
  EXPECT_THAT(outcome.warnings, testing::Not(testing::Contains(testing::HasSubstr("looks ahead"))));
}

TEST(Backtest, WarnsOfHindsightAndNeedsAnOutturn) {
  const HourlyColumns hours{{"wind", hours_of({0.4}, 0.5)}};
  const auto backtested = [&](const std::string& key) {
    const Operated run(wind_in_real_time, hours, {"operation.on=scenarios", key});
    return evaluate(run.session(), make_portfolio(run.session().study()), {.backtest = true});
  };
  EXPECT_THAT(backtested("market.day_ahead.actual=50").warnings,
              testing::Contains(testing::HasSubstr(R"(looks ahead: the forecast of "price" is)")));
  expect_refusal([&] { backtested("market.day_ahead.error.sigma=1"); },
                 {"--backtest", "market.day_ahead.actual"});
}

TEST(Greedy, RefusesWhatItCannotHonour) {
  const auto refuses = [](const std::string& key, const std::vector<std::string>& parts) {
    expect_refusal(
        [&] {
          const Operated run(wind_in_real_time + lossy_battery + hosted_chp,
                             {{"wind", hours_of({}, 0.5)}}, {key});
        },
        parts);
  };
  refuses("operation.strategy=stochastic", {"operation.on", "--backtest"});
  refuses("operation={}", {"assets.chp.host_load_mw", "greedy"});
  refuses("market.day_ahead.forecast=persistence", {"market.day_ahead.actual is missing"});
  refuses("assets.wind.forecast=day_before", {"assets.wind.forecast", R"("persistence")"});
  refuses("market.imbalance.rule=dual", {"market.imbalance.zone_sign is missing"});
  refuses("market.imbalance.rule=single", {"market.imbalance.actual is missing"});
  refuses("market.reserve.lead_hours=1", {"market.reserve", "no product"});
  refuses("market.reserve.lead_hours=0.5", {"lead_hours", "whole steps of 60"});
  refuses("market.reserve.block_hours=5", {"block_hours", "divide a day"});
  refuses("market.reserve.secondary.up.price_eur_per_mwh=1", {"secondary.activation is missing"});
  refuses("assets.chp.efficiencies=[0.3, 0.4]", {"one efficiency"});
  refuses("assets.chp.reserve=['primary']", {R"("secondary", "replacement")"});
  refuses("assets.battery.charge_curve=[[1, 1], [0, 1]]", {"charge_curve", "rising"});
}

}  // namespace
}  // namespace derfolio::test
