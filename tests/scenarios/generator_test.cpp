#include "derfolio/scenarios/generator.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "derfolio/core/statistics.hpp"

namespace derfolio::test {
namespace {

TimeGrid one_utc_day(int step_minutes = 60) {
  return TimeGrid({.start = make_date(2024, 1, 1).value(), .step = Minutes(step_minutes)});
}

Source stated(const std::string& name, Source::Kind kind, const Source::Stated& error,
              std::size_t steps = 24) {
  return {.name = name, .kind = kind, .forecast = std::vector(steps, 0.5), .errors = error};
}

PairMoments across_scenarios(std::span<const double> first, std::span<const double> second) {
  PairMoments moments;
  for (std::size_t s = 0; s < first.size(); ++s) moments.add(first[s], second[s]);
  return moments;
}

TEST(Scenarios, AStatedProcessIsStationaryFromItsFirstStep) {
  const Source price = stated("price", Source::Kind::price, {.arma = {{0.9}, {0.4}}, .sigma = 12});
  const Matrix values = ScenarioGenerator({&price}, one_utc_day(), 0).draw({.count = 8000})[0];
  const double lag_one = (1 + 0.9 * 0.4) * (0.9 + 0.4) / (1 + 2 * 0.9 * 0.4 + 0.4 * 0.4);
  for (const std::size_t t : {0U, 22U}) {
    const PairMoments moments = across_scenarios(values.row(t), values.row(t + 1));
    EXPECT_NEAR(moments.deviation(), 12, 0.4);
    EXPECT_NEAR(moments.correlation(), lag_one, 0.01);
  }
}

TEST(Scenarios, MatchedOnesHaveTheMeanAndTheDeviationInEveryStep) {
  const Source price = stated("price", Source::Kind::price, {.arma = {{0.85}}, .sigma = 12}, 96);
  const ScenarioGenerator generator({&price}, one_utc_day(15), 0);
  for (const std::size_t count : {2U, 5U, 24U}) {
    const Matrix values = generator.draw({.count = count, .sampling = Sampling::matched})[0];
    for (std::size_t t = 0; t < values.rows(); ++t) {
      EXPECT_NEAR(mean(values.row(t)), 0.5, 1e-9);
      EXPECT_NEAR(dot(values.row(t), values.row(t)) / static_cast<double>(count), 0.25 + 144, 1e-9);
    }
  }
}

TEST(Scenarios, MatchedOnesKeepTheCorrelationsAndLoseMostOfTheirNoise) {
  const Source::Stated error{.arma = {.ar = {0.8}}, .sigma = 0.05};
  const Source north = stated("north", Source::Kind::wind, error);
  const Source south = stated("south", Source::Kind::wind, error);
  const ScenarioGenerator generator({&north, &south}, one_utc_day(), 0.6);
  const auto over_seeds = [&](Sampling sampling) {
    std::vector<double> correlations;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      const auto values = generator.draw({.seed = seed, .sampling = sampling});
      std::array days{std::vector<double>(24), std::vector<double>(24)};
      for (const std::size_t i : {0U, 1U}) add_rows(days.at(i), 1, values[i].values());
      correlations.push_back(across_scenarios(days[0], days[1]).correlation());
    }
    return correlations;
  };
  const auto matched = over_seeds(Sampling::matched);
  const auto random = over_seeds(Sampling::random);
  EXPECT_NEAR(mean(matched), 0.6, 0.02);
  EXPECT_LT(across_scenarios(matched, matched).deviation(),
            across_scenarios(random, random).deviation() / 2);
}

TEST(Scenarios, OnlySitesOfOneKindCorrelate) {
  const Source::Stated error{.arma = {.ar = {0.8}}, .sigma = 0.05};
  const Source north = stated("north", Source::Kind::wind, error);
  const Source south = stated("south", Source::Kind::wind, error);
  const Source roof = stated("roof", Source::Kind::pv, error);
  const auto values =
      ScenarioGenerator({&north, &south, &roof}, one_utc_day(), 0.6).draw({.count = 8000});
  for (const std::size_t t : {0U, 23U}) {
    EXPECT_NEAR(across_scenarios(values[0].row(t), values[1].row(t)).correlation(), 0.6, 0.04);
    EXPECT_NEAR(across_scenarios(values[0].row(t), values[2].row(t)).correlation(), 0, 0.04);
  }
}

TEST(Scenarios, ErrorsRunAtTheirOwnStep) {
  Source::Stated error{.arma = {.ar = {0.8}}, .sigma = 5};
  const auto drawn = [&](int minutes) {
    const TimeGrid grid = one_utc_day(minutes);
    const Source price = stated("price", Source::Kind::price, error, grid.steps());
    return ScenarioGenerator({&price}, grid, 0).draw({.count = 1})[0];
  };
  EXPECT_EQ(drawn(15)(22, 0), drawn(60)(5, 0));
  error.step = Minutes(15);
  EXPECT_NEAR(mean(drawn(15).row(20, 4)), drawn(60)(5, 0), 1e-12);
}

TEST(Scenarios, OutputStaysPossible) {
  Source roof = stated("roof", Source::Kind::pv, {.sigma = 1});
  roof.forecast[0] = 0;
  const Matrix values = ScenarioGenerator({&roof}, one_utc_day(), 0).draw({.count = 100})[0];
  EXPECT_EQ(std::ranges::max(values.row(0)), 0);
  EXPECT_EQ(std::ranges::min(values.row(1)), 0);
  EXPECT_EQ(std::ranges::max(values.values()), 1);
}

TEST(Scenarios, AScenarioDoesNotDependOnHowManyAreDrawn) {
  const Source price = stated("price", Source::Kind::price, {.sigma = 5});
  const ScenarioGenerator generator({&price}, one_utc_day(), 0);
  const double seventh = generator.draw({.count = 10})[0](3, 6);
  EXPECT_EQ(generator.draw({.first = 6, .count = 1})[0](3, 0), seventh);
  EXPECT_NE(generator.draw({.seed = 2, .count = 10})[0](3, 6), seventh);
}

TEST(Scenarios, AHistoryWithoutErrorsGivesTheForecast) {
  Source wind = stated("wind", Source::Kind::wind, {});
  wind.errors = Source::Measured{.forecast = {.values = std::vector(48, 0.5)},
                                 .errors = {.values = std::vector(48, 0.0)}};
  EXPECT_EQ(ScenarioGenerator({&wind}, one_utc_day(), 0).draw({.count = 3})[0], Matrix(24, 3, 0.5));
}

}  // namespace
}  // namespace derfolio::test
