#include <gmock/gmock.h>

#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "derfolio/workflow/optimize.hpp"
#include "support/property.hpp"
#include "support/real_time.hpp"

namespace derfolio::test {
namespace {

// 1,000 houses, so that a house's kW read as the pool's MW.
const std::string homes = one_day + R"(
[operation]
strategy = "self_consumption"
[tariff]
energy_eur_per_mwh = 200
[assets.homes]
type = "household_pool"
units = 1000
battery_kw = 2
hours = 2
load_kw = $load
pv_kw = $pv
)";
const std::string ideal_homes = homes + R"(
round_trip = 1
auxiliary_w_per_kw = 0
average_efficiency = 1
load_forecast_kw = 0
pv_forecast_kw = 0
)";
const std::string tertiary = R"(
[market.reserve]
penalty_eur_per_mwh = 140
replacement.up = { bid_eur_per_mwh = 100, price_eur_per_mwh = $up }
replacement.down = { bid_eur_per_mwh = 20, price_eur_per_mwh = $down }
)";

HourlyColumns house(const std::vector<double>& load, const std::vector<double>& pv,
                    const std::vector<double>& up = {}, const std::vector<double>& down = {}) {
  return {{"load", hours_of(load, 0)},
          {"pv", hours_of(pv, 0)},
          {"up", hours_of(up, 0)},
          {"down", hours_of(down, 999)}};
}

Ledger ledger_of(const Operated& run) { return ledgers(run.day(0).window, run.day(0).schedule)[0]; }

HouseholdFigures figures_of(const Operated& run) {
  const Study& study = run.session().study();
  return household_figures_of(study, make_portfolio(study), run.windows())[0];
}

TEST(HomeBattery, FollowsThePapersTables) {
  const Setting none;
  const HomeBattery battery = read_home_battery(Field(none));
  EXPECT_DOUBLE_EQ(battery.round_trip.at(0.158, 0.5), 0.947);
  EXPECT_DOUBLE_EQ(battery.round_trip.at(3, 1), 0.859);
  EXPECT_NEAR(battery.auxiliary_w_per_kw.at(15, 0.09), (558 + 567 + 733 + 742) / 4.0 / 250, 1e-12);

  // 0.72 kW of 2 kW take 1050 W / 250 kW x 2 kW more, at a C-rate between 0.079 and 0.158.
  const double total_kw = 0.72 + 0.0084;
  const double round_trip = 0.931 + (0.947 - 0.931) * (total_kw / 8 - 0.079) / 0.079;
  double level = 4;
  double power_kw = 0.72;
  battery.run({2, 8}, {.celsius = 20, .hours = 1}, {&power_kw, 1}, {&level, 1});
  EXPECT_NEAR(power_kw, 0.72, 1e-12);
  EXPECT_NEAR(level, 4 - total_kw / std::sqrt(round_trip), 1e-12);
}

TEST(SelfConsumption, ABatteryDeliversWhatFitsAndTheRestGoesToTheTariff) {
  // From 2 of 4 kWh: it takes 2 of 3, gives 2 of 3, gives 1.5, and has 0.5 left for 1.
  const Operated run(ideal_homes, house({0, 3, 1.5, 1}, {3}));
  const Ledger ledger = ledger_of(run);
  EXPECT_NEAR(ledger.bills, (5.5 * 200 - 3 * 50) - (1.5 * 200 - 1 * 50), 1e-9);
  EXPECT_NEAR(ledger.imbalance, -0.5 * 10, 1e-9);  // Only running empty was unannounced.
  const HouseholdFigures figures = figures_of(run);
  EXPECT_NEAR(figures.self_consumption, 2.0 / 3, 1e-12);
  EXPECT_NEAR(figures.self_sufficiency, 4 / 5.5, 1e-12);
  EXPECT_EQ(figures.self_sufficiency_pv_only, 0);
}

TEST(SelfConsumption, PvAloneGainsNothingEvenIfSomeHousesSellWhileOthersBuy) {
  const Operated run(one_day + R"(
[tariff]
energy_eur_per_mwh = 200
[assets.homes]
type = "household_pool"
units = 4
battery_kw = 0
hours = 2
houses = [{ load_kw = 1, pv_kw = 0, weight = 3 }, { load_kw = 0, pv_kw = 2 }]
)",
                     {}, {"operation.strategy=self_consumption"});
  EXPECT_NEAR(ledger_of(run).total(), 0, 1e-12);
  EXPECT_NEAR(figures_of(run).bill_pv_only_eur, 366 * 24 * (0.75 * 0.2 - 0.5 * 0.05), 1e-6);
}

TEST(SelfConsumption, TheBandIsWhatIsLeftAfterTheForecastAndTheLastAward) {
  // Block 1 offers down: (4 - 2) / 4 x 0.8. Three hours are awarded by the next closure, and one is
  // to come. So block 2 offers up what is then left: (2 + 4 x 0.4 - 0.5) / 4 x 0.8.
  const Operated run(ideal_homes + "safety_factor = 0.8\n" + tertiary,
                     house({}, {}, {0, 0, 0, 0, 100, 99, 150}, {20, 0, 5, 10}),
                     {"assets.homes.load_forecast_kw=" + by_hour({0, 0, 0, 0, 0, 0.5}, 0)});
  const auto& trades = run.day(0).schedule.reserve;
  EXPECT_NEAR(trades[1].called_mw(0, 0), 0.4, 1e-12);
  EXPECT_NEAR(trades[0].offered_mw(5, 0), 0.62, 1e-12);
  EXPECT_EQ(trades[0].accepted_mw(5, 0), 0);
  const double reserve_eur = 2 * 0.62 * 100 - 4 * 0.4 * 20;
  const double stored_eur = (4 * 0.4 - 2 * 0.62) * 200;
  EXPECT_NEAR(ledger_of(run).replacement, reserve_eur, 1e-9);
  EXPECT_NEAR(figures_of(run).aggregator_eur, 366 * 0.75 * reserve_eur, 1e-6);
  EXPECT_NEAR(figures_of(run).gain_eur, 366 * (0.25 * reserve_eur + stored_eur) / 1000, 1e-9);
}

TEST(SelfConsumption, TooFewHousesCannotReachTheMinimumBid) {
  const auto called_mw = [](const std::string& units) {
    const Operated run(ideal_homes + tertiary, house({}, {}, {}, {0}),
                       {"market.reserve.min_bid_mw=0.2", "assets.homes.units=" + units});
    return run.day(0).schedule.reserve[1].called_mw(0, 0);
  };
  EXPECT_NEAR(called_mw("400"), 0.2, 1e-12);  // Each has 0.5 kW.
  EXPECT_EQ(called_mw("399"), 0);
}

TEST(SelfConsumption, TheHouseComesFirstAndWhatIsLostBeyondTheToleranceIsFined) {
  // A full battery offers 1 kW. Beside a load of 1.04 or 1.6 kW, its 2 kW lack 4 % or 60 % of it.
  const Operated run(ideal_homes + "edge = 1\n" + tertiary, house({1.04, 1.6}, {}, {100, 100}));
  const ReserveTrade& up = run.day(0).schedule.reserve[0];
  EXPECT_NEAR(up.called_mw(0, 0), 0.96, 1e-12);
  EXPECT_NEAR(up.called_mw(1, 0), 0.4, 1e-12);
  EXPECT_NEAR(ledger_of(run).penalties, -0.6 * 140, 1e-9);
  EXPECT_NEAR(sum(run.day(0).schedule.meters[0].bought_mw.values()), 0, 1e-12);
}

TEST(SelfConsumption, AHousesNpvCountsTaxReliefReplacementAndResidualValue) {
  const Operated run(ideal_homes + R"(
capex_eur_per_kwh = 250
capex_eur_per_kw = 150
opex_eur_per_kwh_year = 10
replacement_share = 0.5
cycle_life = 488
[finance]
years = 4
tax_credit = 0.5
tax_credit_years = 2
)",
                     house({1.5}, {0, 1.5}),
                     {"assets.homes.battery_kw=1.5", "assets.homes.hours=3"});
  const HouseholdFigures figures = figures_of(run);
  EXPECT_DOUBLE_EQ(figures.investment_eur, 1350);  // The errata's check value.
  EXPECT_NEAR(figures.life_years, 488 / (366 / 3.0), 1e-9);
  const double gain = 366 * 1.5 * (0.2 - 0.05) - 45;
  double npv = -1350;
  for (int year = 1; year <= 4; ++year)
    npv += (gain + (year <= 2 ? 337.5 : 0)) / std::pow(1.05, year);
  EXPECT_NEAR(figures.npv_eur, npv, 1e-6);

  const CashFlows flows = cash_flows(std::array{Purchase{1000, 3, 0.5}}, 0, {.years = 4});
  EXPECT_EQ(flows.replacement[3], -500);
  EXPECT_NEAR(flows.residual[4], 500 * 2 / 3.0, 1e-9);
}

HourlyColumns random_house(Random& random, std::size_t days) {
  HourlyColumns hours;
  for (const auto& [name, most] :
       {std::pair("load", 2.5), {"pv", 3.0}, {"up", 200}, {"down", 40}}) {
    for (std::size_t t = 0; t < 24 * days; ++t) hours[name].push_back(between(random, 0, most));
  }
  return hours;
}

TEST(SelfConsumption, EnergyAndCashBalance) {
  for_all(15, [](Random& random) {
    const bool ideal = random.chance(0.5);
    const Operated run(
        (ideal ? ideal_homes : homes) + tertiary, random_house(random, 3),
        {"study.days=3", "market.reserve.min_bid_mw=" + std::to_string(between(random, 0, 0.5))});
    double level = 2;
    double profit = 0;
    for (std::size_t day = 0; day < 3; ++day) {
      const auto& [window, schedule] = run.day(day);
      const StoreDispatch& store = schedule.stores[0];
      profit += run.windows()[day].profits_eur[0];
      for (std::size_t t = 0; t < 24; ++t) {
        const double given = store.discharge_mw(t, 0) - store.charge_mw(t, 0);
        const Meter& meter = window.fleet.meters[0];
        const auto [bought, sold] = schedule.meters[0].at(t, 0);
        EXPECT_NEAR(meter.pv_mw(t, 0) + given + bought + schedule.reserve[1].called_mw(t, 0),
                    meter.load_mw(t, 0) + sold + schedule.reserve[0].called_mw(t, 0), 1e-9);
        const double drawn = level - store.level_mwh(t, 0);
        EXPECT_TRUE(ideal ? std::abs(drawn - given) < 1e-9 : drawn > given - 1e-12);
        level = store.level_mwh(t, 0);
        EXPECT_TRUE(level >= 0 && level <= 4 + 1e-12 && std::abs(given) < 2.1);
      }
    }
    const HouseholdFigures figures = figures_of(run);
    EXPECT_NEAR(1000 * figures.gain_eur + figures.aggregator_eur, profit * 366 / 3, 1e-5);
  });
}

TEST(SelfConsumption, NothingLooksAhead) {
  for_all(15, [](Random& random) {
    const HourlyColumns first = random_house(random, 3);
    HourlyColumns second = random_house(random, 3);
    const std::size_t moment = 26 + random.below(40);
    // An auction tells its awards when it closes, an hour before its block.
    const std::size_t awarded = (moment + 1 + 3) / 4 * 4;
    for (auto& [name, values] : second) {
      const bool price = name == "up" || name == "down";
      std::copy_n(first.at(name).begin(), price ? awarded : moment, values.begin());
    }
    const Operated one(homes + tertiary, first, {"study.days=3"});
    const Operated other(homes + tertiary, second, {"study.days=3"});
    const auto at = [](const Operated& run, std::size_t t) {
      const Schedule& schedule = run.day(t / 24).schedule;
      return std::array{
          schedule.stores[0].level_mwh(t % 24, 0),
          schedule.reserve[0].offered_mw(t % 24, 0) - schedule.reserve[1].offered_mw(t % 24, 0)};
    };
    for (std::size_t t = 0; t < moment; ++t) EXPECT_EQ(at(one, t), at(other, t));
    for (std::size_t t = moment; t < awarded; ++t) EXPECT_EQ(at(one, t)[1], at(other, t)[1]);
    EXPECT_NE(one.windows()[2].profits_eur, other.windows()[2].profits_eur);
  });
}

TEST(Tariff, AddsUpItsPartsByPeriod) {
  const std::string second_day =
      "{ from = 2024-05-07, energy_eur_per_mwh = 100, levies_eur_per_mwh = 60 }";
  const Operated run(
      ideal_homes, {{"load", hours_of({}, 1, 2)}, {"pv", hours_of({}, 0, 2)}},
      {"study.days=2", "tariff.network_eur_per_mwh=8", "tariff.excise_eur_per_mwh=22",
       "tariff.vat=0.1", "tariff.fixed_eur_per_year=50", "tariff.power_eur_per_kw_year=20",
       "tariff.periods=[" + second_day + "]"});
  EXPECT_NEAR(run.day(0).window.fleet.meters[0].buy_eur_per_mwh[23], 230 * 1.1, 1e-9);
  EXPECT_NEAR(run.day(1).window.fleet.meters[0].buy_eur_per_mwh[0], 190 * 1.1, 1e-9);
  EXPECT_NEAR(figures_of(run).bill_pv_only_eur, 1.1 * (366 * 24 * 0.21 + 50 + 3 * 20), 1e-6);
}

TEST(DrawnPrices, AreClippedAndSayWhenNothingIsTraded) {
  const TimeGrid grid({.start = make_date(2024, 1, 1).value(), .days = 366});
  const auto prices =
      ReserveMarket::PriceDraw{std::vector(grid.steps(), 100.0), 50, 0, 150, 50}.prices(products[2],
                                                                                        {}, grid);
  // Each lies one standard deviation out.
  for (const double end : {0.0, 150.0})
    EXPECT_NEAR(static_cast<double>(std::ranges::count(prices, end)) / 8784, 0.1587, 0.015);
}

TEST(SyntheticHouses, DifferAndLookLikeItalianFamilies) {
  const TimeGrid year({.start = make_date(2025, 1, 1).value(), .days = 365});
  const SyntheticHouses generator(year, 1);
  std::vector<double> loads;
  for (std::size_t number = 0; number < 20; ++number) {
    const House one = generator.house(number);
    loads.push_back(sum(one.load_kw));
    EXPECT_NEAR(sum(one.pv_kw) / loads.back(), 1.15, 0.3);
    EXPECT_EQ(one.pv_kw[0], 0);
  }
  EXPECT_NEAR(mean(loads), 2400, 400);
  EXPECT_GT(std::ranges::max(loads), 1.3 * std::ranges::min(loads));
  EXPECT_EQ(sum(generator.house(7).load_kw), loads[7]);
}

TEST(HouseholdPool, TheSearchKeepsToABudgetThatIsAProductOfSizes) {
  const Operated run(ideal_homes + R"(
capex_eur_per_kwh = 1
[search]
objective = "profit"
budget_eur = 1200
validate = 0
)",
                     house({3, 3}, {0, 0, 3, 3}),
                     {"assets.homes.units={ min = 100, max = 400, step = 100 }",
                      "assets.homes.battery_kw={ min = 1, max = 3, step = 1 }",
                      "assets.homes.hours={ min = 1, max = 4, step = 1 }"});
  const Outcome outcome = optimize(run.session());
  for (const Evaluation& scored : outcome.evaluations) {
    EXPECT_EQ(scored.investment_eur,
              scored.portfolio[0] * scored.portfolio[1] * scored.portfolio[2]);
    EXPECT_LE(scored.investment_eur, 1200);
  }
  EXPECT_EQ(outcome.evaluations[outcome.best()].investment_eur, 1200);
}

TEST(HouseholdPool, SaysWhatItLacks) {
  const auto refusal = [](const std::string& key, const std::string& part) {
    expect_refusal([&] { const Operated run(homes, house({}, {}), {key}); }, {part});
  };
  refusal("assets.homes.synthetic_houses=3", "exactly one of");
  refusal("operation.strategy=greedy", "self_consumption");
  refusal("operation.strategy=forecast", "self_consumption");
  refusal("assets.homes.round_trip={ c_rate = [0, 1], soc = [0], values = [[0.9]] }", "2 lists");
  refusal("tariff.periods=[{ from = 2024-02-01 }, { from = 2024-01-01 }]", "a date after");
  refusal("operation.offers=true", "Add [market.reserve]");
}

}  // namespace
}  // namespace derfolio::test
