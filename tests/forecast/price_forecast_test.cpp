#include "derfolio/forecast/price_forecast.hpp"

#include <gmock/gmock.h>
#include <tbb/task_arena.h>

#include <cmath>
#include <numbers>

#include "derfolio/core/random.hpp"
#include "derfolio/core/statistics.hpp"
#include "forecast/day_table.hpp"

namespace derfolio::test {
namespace {

const Zone berlin = Zone::find("Europe/Berlin").value();

TimeGrid berlin_days(const char* first, std::size_t days, int step_minutes = 60) {
  return TimeGrid({berlin, parse_date(first).value(), days, Minutes(step_minutes)});
}

/// A series over a grid, from a function of the step.
Timeline series_on(const TimeGrid& grid, auto value_at) {
  Timeline series{grid.time(0), grid.step(), {}};
  for (std::size_t t = 0; t < grid.steps(); ++t) series.values.push_back(value_at(t));
  return series;
}

/// Over the last steps of a series.
double mean_error(const PriceForecast& forecast, const Timeline& real) {
  const auto last = std::span(real.values).last(forecast.eur_per_mwh.size());
  double total = 0;
  for (std::size_t t = 0; t < last.size(); ++t)
    total += std::abs(forecast.eur_per_mwh[t] - last[t]);
  return total / static_cast<double>(last.size());
}

TEST(PriceForecast, OfPureNoiseItKnowsNothing) {
  Random random(1, "noise");
  const TimeGrid all = berlin_days("2024-01-01", 100);
  const Timeline prices = series_on(all, [&](std::size_t) { return 50 + 10 * random.normal(); });
  const Timeline driver = series_on(all, [&](std::size_t) { return random.normal(); });
  const PriceForecast forecast =
      forecast_prices(prices, {&driver, 1}, berlin_days("2024-03-01", 40));
  // The best that can be done is the mean, which errs by sigma times the root of 2 / pi.
  const double least = 10 * std::sqrt(2 / std::numbers::pi);
  EXPECT_GT(mean_error(forecast, prices), 0.95 * least);
  EXPECT_LT(mean_error(forecast, prices), 1.15 * least);
}

TEST(PriceForecast, NoDayChangesWithItsOwnPricesOrAnythingLater) {
  for (const int minutes : {60, 15}) {
    Random random(2, "future");
    const TimeGrid all = berlin_days("2024-03-01", 40, minutes);
    const auto noise = [&](std::size_t) { return 50 + 10 * random.normal(); };
    Timeline prices = series_on(all, noise);
    Timeline driver = series_on(all, noise);
    const PriceForecast before = forecast_prices(prices, {&driver, 1}, all);
    const StepRange day = all.windows()[31];  // The day after the clocks change.
    for (std::size_t t = day.first; t < all.steps(); ++t) prices.values[t] *= 3;
    for (std::size_t t = day.end(); t < all.steps(); ++t) driver.values[t] *= 3;
    const PriceForecast after = forecast_prices(prices, {&driver, 1}, all);
    const StepRange known{all.windows()[1].first, day.end() - all.windows()[1].first};
    EXPECT_EQ(known.of(before.eur_per_mwh), known.of(after.eur_per_mwh));
    EXPECT_EQ(known.of(before.spread_eur_per_mwh), known.of(after.spread_eur_per_mwh));
    EXPECT_NE(before.eur_per_mwh.back(), after.eur_per_mwh.back());
  }
}

TEST(PriceForecast, FollowsTheClockThroughBothChangesInQuarterHours) {
  for (const auto& [start, first] :
       {std::pair("2024-02-20", "2024-03-29"), {"2024-09-17", "2024-10-25"}}) {
    const TimeGrid all = berlin_days(start, 43, 15);
    const Timeline prices = series_on(all, [&](std::size_t t) {
      return (all.clock_hour(t) == 19 ? 120.0 : 40.0) + 4.0 * static_cast<double>(t % 4);
    });
    EXPECT_LT(mean_error(forecast_prices(prices, {}, berlin_days(first, 5, 15)), prices), 0.05);
  }
}

TEST(PriceForecast, LearnsAMeritOrderFromItsDriversAndFollowsACrisis) {
  Random random(3, "merit order");
  const TimeGrid all = berlin_days("2021-06-01", 120);
  double level = 0;
  const Timeline wind =
      series_on(all, [&](std::size_t) { return level = 0.95 * level + 0.3 * random.normal(); });
  const Timeline prices = series_on(all, [&](std::size_t t) {
    return (t < std::size_t{24} * 60 ? 1 : 5) * (50 - 15 * wind.values[t]);
  });
  const TimeGrid last = berlin_days("2021-09-09", 20);
  const PriceForecast driven = forecast_prices(prices, {&wind, 1}, last);
  EXPECT_LT(mean_error(driven, prices), mean_error(forecast_prices(prices, {}, last), prices) / 3);
  EXPECT_THAT(driven.basis, testing::Each(PriceForecast::Basis::drivers));
  const auto alone = tbb::task_arena(1).execute([&] {
    return forecast_prices(prices, {&wind, 1}, last);
  });
  EXPECT_EQ(alone.eur_per_mwh, driven.eur_per_mwh);
}

TEST(PriceForecast, WithAShortPastItIsTheMeanOfTheLastSevenDays) {
  using enum PriceForecast::Basis;
  const TimeGrid all = berlin_days("2024-05-01", 16);
  const Timeline prices =
      series_on(all, [&](std::size_t t) { return static_cast<double>(all.window_at(t)); });
  const PriceForecast forecast = forecast_prices(prices, {}, all);
  EXPECT_TRUE(std::isnan(forecast.eur_per_mwh[0]));
  EXPECT_DOUBLE_EQ(forecast.eur_per_mwh[all.windows()[3].first], 1);
  EXPECT_DOUBLE_EQ(forecast.eur_per_mwh[all.windows()[10].first], 6);
  EXPECT_EQ(forecast.basis[0], nothing);
  EXPECT_EQ(forecast.basis[13], last_week);
  EXPECT_EQ(forecast.basis[14], past_prices);
}

TEST(PriceForecast, TheSpreadFollowsTheHour) {
  Random random(4, "spread");
  const TimeGrid all = berlin_days("2024-04-01", 90);
  const Timeline prices =
      series_on(all, [&](std::size_t t) { return 50 + (t % 24 < 12 ? 2 : 12) * random.normal(); });
  const auto spread = forecast_prices(prices, {}, berlin_days("2024-06-29", 1)).spread_eur_per_mwh;
  EXPECT_GT(mean(std::span(spread).last(12)), 2.5 * mean(std::span(spread).first(12)));
}

TEST(PriceForecast, KnowsTheHolidaysAroundEaster) {
  for (const char* date :
       {"2019-04-22", "2021-04-02", "2024-05-09", "2025-06-09", "2038-04-26", "2024-12-25"})
    EXPECT_TRUE(forecast::is_holiday(parse_date(date).value())) << date;
  for (const char* date : {"2024-03-28", "2024-04-02", "2025-04-14"})
    EXPECT_FALSE(forecast::is_holiday(parse_date(date).value())) << date;
}

}  // namespace
}  // namespace derfolio::test
