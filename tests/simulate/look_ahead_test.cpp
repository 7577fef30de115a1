// No policy may know more than an operator would, unless it declares that.
#include <fmt/format.h>

#include "derfolio/simulate/simulator.hpp"
#include "derfolio/study/portfolio.hpp"
#include "support/property.hpp"
#include "support/random_study.hpp"
#include "support/study_parts.hpp"

namespace derfolio::test {
namespace {

/// The first hour of the file whose value nobody knows at the start of hour `moment`.
std::size_t first_unknown(const std::string& column, std::size_t moment) {
  const auto day_after = [&](std::size_t published_at) {
    return 24 * ((moment + 24 - published_at) / 24 + 1);
  };
  if (column == "price") return day_after(13);
  if (column == "price_held" || column == "price_highest") return day_after(8);
  // Plans, which are handed in with the bids.
  if (column == "sun_forecast" || column == "host" || column == "heat") return day_after(12);
  return moment;
}

/// A study that runs one pair of policies.
struct PolicyCase {
  std::string name;
  std::string study;
  RunAs how = RunAs::strategy;
  int tries = 3;
  std::size_t foresight_hours = 1;  ///< It knows the outturn up to the next multiple of these.
  bool bids_a_day_ahead = true;
};

class LookAhead : public testing::TestWithParam<PolicyCase> {};

TEST_P(LookAhead, NoDecisionChangesWithWhatIsNotYetKnown) {
  const PolicyCase& policy = GetParam();
  for_all(policy.tries, [&](Random& random) {
    auto keys = policy.name == "greedy" ? random_markets(random) : std::vector<std::string>();
    const std::size_t lead = one_of(random, {0U, 4U, 8U});
    const std::size_t block = policy.name == "self_consumption" ? one_of(random, {1U, 4U})
                                                                : one_of(random, {1U, 4U, 24U});
    if (policy.study.find("market.reserve") != std::string::npos)
      keys.insert(keys.end(), {fmt::format("market.reserve.lead_hours={}", lead),
                               fmt::format("market.reserve.block_hours={}", block)});
    HourlyColumns hours = random_hours(random);
    const Operated first(policy.study, hours, keys, policy.how);
    const std::size_t study_hours = 24 * first.windows().size();
    const std::size_t moment =
        (24 + random.below(study_hours - 40)) / policy.foresight_hours * policy.foresight_hours;
    // An auction's result is out when it closes. The greedy index alone makes no use of that.
    const std::size_t awarded =
        policy.name.starts_with("greedy") ? moment : ((moment + lead) / block + 1) * block;
    for (auto& [column, values] : hours) {
      const bool is_auctioned = column == "price_c" || column == "price_d" || column == "volume_b";
      const std::size_t known = (is_auctioned ? awarded : moment) + 24 * days_before_the_study;
      for (std::size_t t = first_unknown(column, known); t < values.size(); ++t)
        values[t] = random_value(random, column);
    }
    const Decisions before(first);
    const Decisions after(Operated(policy.study, hours, keys, policy.how));

    for (std::size_t t = 0; t < before.bids.size(); ++t) {
      const std::size_t hour = t * study_hours / before.bids.size();
      const bool is_bid = policy.bids_a_day_ahead ? hour / 24 * 24 <= moment + 12 : hour < moment;
      const bool is_offered =
          policy.bids_a_day_ahead ? hour / block * block <= moment + lead : hour < moment;
      EXPECT_TRUE(!is_bid || before.bids[t] == after.bids[t]) << hour;
      EXPECT_TRUE(!is_offered || before.offers[t] == after.offers[t]) << hour;
      EXPECT_TRUE(hour >= moment || before.dispatch[t] == after.dispatch[t]) << hour;
    }
    EXPECT_NE(before.dispatch, after.dispatch);
  });
}

std::vector<PolicyCase> every_policy() {
  using namespace part;  // NOLINT(google-build-using-namespace)
  const std::string forecasts = days(3, 3) + forecast_market + forecast_sites;
  const std::string brief =
      days(2, 2) + forecast_market + "\nbacktest = { lookahead_hours = 4, replan_minutes = 240 }";
  return {
      {"greedy", everything_greedy, RunAs::strategy, 20},
      {"greedy_behind_a_limit", forecasts + on_the_kernel + grid_limit + reserve +
                                    "\noperation = { strategy = 'greedy', on = 'outturn' }"},
      {"greedy_on_planned_bids", forecasts + on_the_kernel + "\nbacktest.controller = 'greedy'",
       RunAs::backtest},
      {"self_consumption",
       forecasts + households + reserve +
           "\noperation = { strategy = 'self_consumption', on = 'outturn' }",
       RunAs::strategy, 10},
      {"predictive", forecasts + on_the_kernel, RunAs::backtest, 6},
      {"predictive_behind_a_limit", forecasts + on_the_kernel + grid_limit, RunAs::backtest},
      {"predictive_with_capacity", forecasts + battery + capacity + evening_auction + grid_limit,
       RunAs::backtest, 4},
      {"predictive_with_offers",
       days(3, 2) + forecast_market + battery + reserve +
           "\noperation.offers = true\nbacktest.lookahead_hours = 4",
       RunAs::backtest},
      {"predictive_with_households", brief + households, RunAs::backtest},
      {"predictive_with_plants", brief + forecast_sites + committed + demand, RunAs::backtest, 2},
      {.name = "rolling",
       .study = days(3) + battery + heaters + certain_wind + R"(
market.day_ahead.forecast = $price_later
market.imbalance.spread_eur_per_mwh = 30
operation.rolling_hours = 6)",
       .foresight_hours = 6,
       .bids_a_day_ahead = false},
      {.name = "intraday",
       .study = forecasts + battery + R"(
market.intraday.noon = { from_hour = 12, price_eur_per_mwh = $price_later, forecasts = { wind = $wind_later } }
operation.strategy = "intraday")",
       .foresight_hours = 12}};
}

INSTANTIATE_TEST_SUITE_P(Policies, LookAhead, testing::ValuesIn(every_policy()),
                         [](const auto& one) { return one.param.name; });

TEST(EarlierErrors, ThePredictiveBacktestFitsItsForecastAndItsErrorsOnEarlierTimes) {
  const std::string study = R"(
study = { start = 2024-05-26, days = 3 }
scenarios.count = 3
market.day_ahead = { forecast = "fitted", actual = $price }
market.imbalance.spread_eur_per_mwh = 30
assets.wind = { type = "wind", size_mw = 3, forecast = $forecast, actual = $wind })" +
                            part::battery;
  Random random(1, "earlier");
  HourlyColumns hours;
  const auto draw_from = [&](std::size_t day) {
    for (const char* column : {"price", "forecast", "wind"}) {
      hours[column].resize(24 * day);
      while (hours[column].size() < std::size_t{24} * 30)
        hours[column].push_back(random_value(random, column));
    }
  };
  draw_from(0);
  const Operated first(study, hours, {}, RunAs::backtest);
  draw_from(22);
  const Operated second(study, hours, {}, RunAs::backtest);
  EXPECT_EQ(first.day(1).schedule.bid_mw, second.day(1).schedule.bid_mw);
  EXPECT_EQ(first.day(0).schedule.stores[0].level_mwh, second.day(0).schedule.stores[0].level_mwh);
  EXPECT_NE(first.day(2).schedule.bid_mw, second.day(2).schedule.bid_mw);
  EXPECT_THAT(backtest_warnings(first.session().study()), testing::IsEmpty());
}

/// Calls a function at the second day's gate and in that day's step of 09:00.
class Probe final : public BidPolicy, public DispatchPolicy {
 public:
  using Ask = std::function<void(const Information&)>;
  Probe(Ask at_gate, Ask in_step) : at_gate_(std::move(at_gate)), in_step_(std::move(in_step)) {}

  Orders bid(const Gate& gate, const Situation& now) override {
    if (gate.delivery.first == 24) at_gate_(now.known);
    return {};
  }
  void set(const Situation& now, Setpoints& /*out*/) override {
    if (now.known.now() == 33) in_step_(now.known);
  }

 private:
  Ask at_gate_;
  Ask in_step_;
};

bool is_refused(const std::function<void()>& question) {
  try {
    question();
  } catch (const NotYetKnown&) {
    return true;
  }
  return false;
}

TEST(Information, RefusesWhatIsNotYetPublished) {
  Random random(1, "information", 0);
  const Operated run(part::days(3) + part::forecast_market + part::forecast_sites,
                     random_hours(random));
  const Study& study = run.session().study();
  std::vector<bool> refused;
  const auto price = [&](const Information& known, std::size_t step) {
    refused.push_back(is_refused([&] { std::ignore = known.day_ahead_prices(step); }));
  };
  const auto output = [&](const Information& known, std::size_t step) {
    refused.push_back(
        is_refused([&] { std::ignore = known.site_output_mw(step, Information::Sites::all); }));
  };
  const auto forecast = [&](const Information& known, std::size_t step) {
    refused.push_back(is_refused([&] { std::ignore = known.forecast({step, 1}); }));
  };
  const auto probe = std::make_shared<Probe>(
      [&](const Information& known) {
        for (const std::size_t late : {0U, 1U}) {
          price(known, 23 + late);
          output(known, 11 + late);
          forecast(known, 47 + late);
        }
      },
      [&](const Information& known) {
        for (const std::size_t late : {0U, 1U}) {
          price(known, 47 + late);
          output(known, 33 + late);
          forecast(known, 47 + late);
        }
        refused.push_back(is_refused([&] { std::ignore = known.foreseen({33, 1}); }));
      });
  const ScenarioSet outturn(study);
  simulate(
      {Environment(outturn, Method::greedy), make_portfolio(study), {probe, probe}, {0, 3}},
      [](std::size_t, const Plan&) {}, Monitor::none());
  EXPECT_THAT(refused, testing::ElementsAre(false, false, false, true, true, true, false, false,
                                            false, true, true, true, true));
}

TEST(Information, ForesightIsWarnedOf) {
  Random random(1, "foresight", 0);
  const HourlyColumns hours = random_hours(random);
  for (const PolicyCase& policy : every_policy()) {
    if (policy.how == RunAs::backtest) continue;
    const Operated run(policy.study, hours);
    const bool warns = testing::Matches(testing::Contains(testing::HasSubstr("That flatters")))(
        run.session().warnings());
    EXPECT_EQ(warns, policy.foresight_hours > 1) << policy.name;
  }
}

}  // namespace
}  // namespace derfolio::test
