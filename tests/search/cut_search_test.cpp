#include <gmock/gmock.h>

#include <cmath>
#include <map>

#include "derfolio/search/genetic.hpp"
#include "search/interpolation.hpp"
#include "support/property.hpp"

namespace derfolio::test {
namespace {

using search::Genome;

/// A concave quadratic over three genes from 0 to 30, with its tangent planes.
struct Dome {
  explicit Dome(Random& random) {
    for (int i = 0; i < 3; ++i) {
      top.push_back(between(random, -5, 35));
      curvature.push_back(std::pow(10, between(random, -2, 1)));
    }
  }

  [[nodiscard]] search::Score at(const Genome& genome) const {
    search::Score score;
    for (std::size_t i = 0; i < 3; ++i) {
      score.fitness -= curvature[i] * std::pow(genome[i] - top[i], 2);
      score.plane.slopes.push_back(-2 * curvature[i] * (genome[i] - top[i]));
    }
    score.plane.constant = score.fitness - score.plane.at(genome);
    score.relaxed_fitness = score.fitness;
    return score;
  }

  std::vector<double> top;
  std::vector<double> curvature;
};

search::Problem problem_of(const std::function<search::Score(const Genome&)>& score_of) {
  search::Problem problem{.space = {.genes = {{30, 0, 0}, {30, 1, 1}, {30, 2, 2}}},
                          .divisor = search::Linear{1, {0, 0, 0}}};
  problem.score = [score_of](std::span<const Genome> genomes) {
    std::vector<search::Score> scores;
    for (const Genome& genome : genomes) scores.push_back(score_of(genome));
    return scores;
  };
  return problem;
}

search::Generation last_of(const search::Problem& problem) {
  search::Generation last;
  search::evolve(problem, {}, [&](const search::Generation& generation) { last = generation; });
  return last;
}

double enumerated_best(const search::Space& space,
                       const std::function<double(const Genome&)>& fitness_of) {
  double best = -1e18;
  for (int i = 0; i < 31 * 31 * 31; ++i) {
    const Genome genome{i % 31, i / 31 % 31, i / (31 * 31)};
    if (space.allows(genome)) best = std::max(best, fitness_of(genome));
  }
  return best;
}

TEST(CutSearch, ProvesTheEnumeratedOptimumInFewScores) {
  for_all(12, [](Random& random) {
    const Dome dome(random);
    auto problem = problem_of([&](const Genome& genome) { return dome.at(genome); });
    if (random.chance(0.5)) problem.space.limits.push_back({40, {-1, -2, -1}});
    const auto last = last_of(problem);
    const double best = enumerated_best(
        problem.space, [&](const Genome& genome) { return dome.at(genome).fitness; });
    EXPECT_EQ(last.stop, search::StopReason::gap_closed);
    EXPECT_NEAR(last.best_fitness, best, 1e-5);
    EXPECT_NEAR(last.bound.value(), best, 1e-4);
    EXPECT_LT(last.scored, 60);
  });
}

TEST(CutSearch, FindsTheBestAfterRoundingThoughTheRelaxationPrefersAnother) {
  for_all(8, [](Random& random) {
    Dome dome(random);
    dome.top[0] = between(random, 10, 20);
    const auto rounded_fitness = [&](const Genome& genome) {
      return dome.at(genome).fitness - 0.2 * dome.curvature[0] * genome[0] * genome[0];
    };
    auto problem = problem_of([&](const Genome& genome) {
      search::Score score = dome.at(genome);
      score.relaxed = true;
      return score;
    });
    std::map<double, Genome> rounded;
    problem.round = [&](const Genome& genome) {
      EXPECT_TRUE(rounded.emplace(rounded_fitness(genome), genome).second);
      return search::Score{.fitness = rounded_fitness(genome)};
    };
    last_of(problem);
    EXPECT_NEAR(rounded.rbegin()->first, enumerated_best(problem.space, rounded_fitness), 1e-5);
    EXPECT_NE(rounded.rbegin()->second[0], std::lround(dome.top[0]));
  });
}

TEST(CutSearch, GoesOnWhereTheBoundPointsAtInfeasibleGenomes) {
  for_all(5, [](Random& random) {
    Dome dome(random);
    dome.top = {5, 15, 15};
    const auto last = last_of(problem_of([&](const Genome& genome) {
      return genome[0] < 12 ? search::Score::infeasible(0) : dome.at(genome);
    }));
    EXPECT_EQ(last.population.front()[0], 12);
    EXPECT_GE(last.bound.value(), dome.at({12, 15, 15}).fitness - 1e-6);
  });
}

TEST(Interpolation, MeetsItsPointsAndFollowsALinearTrendBetweenThem) {
  for_all(10, [](Random& random) {
    std::vector<search::Place> places;
    std::vector<search::Point> values;
    for (int i = 0; i < 30; ++i) {
      const double x = random.uniform();
      const double y = random.uniform();
      // The second term repeats a coordinate.
      places.push_back({{x, y}, {1e6 * x * y, x}});
      values.push_back({std::sin(5 * x) * y, 3 - 2 * y + 7 * x * y});
    }
    const auto found = search::interpolate(std::span(places).first(20), values, places);
    for (std::size_t i = 0; i < 20; ++i) EXPECT_NEAR(found[i][0], values[i][0], 1e-6);
    for (std::size_t i = 0; i < 30; ++i) EXPECT_NEAR(found[i][1], values[i][1], 1e-6);
  });
}

}  // namespace
}  // namespace derfolio::test
