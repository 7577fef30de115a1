#include "derfolio/search/genetic.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "support/property.hpp"

namespace derfolio::test {
namespace {

using search::Generation;
using search::Genome;
using search::StopReason;

/// Four genes from 0 to 20, with the peak at 3, 17, 0, 20. Fails if a genome is scored twice.
search::Problem hill(std::uint64_t seed) {
  search::Problem problem{.space = {.genes = {{20, 0, 0}, {20, 1, 1}, {20, 2, 2}, {20, 3, 2}}},
                          .seed = seed};
  problem.score = [seen = std::set<Genome>()](std::span<const Genome> genomes) mutable {
    std::vector<search::Score> scores;
    for (const Genome& g : genomes) {
      EXPECT_TRUE(seen.insert(g).second);
      scores.push_back(
          {.fitness = -std::pow(g[0] - 3, 2) - std::pow(g[1] - 17, 2) - g[2] + (g[3] - 20)});
    }
    return scores;
  };
  return problem;
}

std::vector<Generation> course_of(const search::Problem& problem,
                                  const search::Settings& settings) {
  std::vector<Generation> course;
  search::evolve(problem, settings,
                 [&](const Generation& generation) { course.push_back(generation); });
  return course;
}

TEST(Genetic, ClimbsAHillWithoutLosingItsBest) {
  for_all(10, [](Random& random) {
    const auto course = course_of(hill(random.below(1000)), {.patience = 20});
    EXPECT_THAT(course.back().population.front(), testing::ElementsAre(3, 17, 0, 20));
    EXPECT_TRUE(std::ranges::is_sorted(course, {}, &Generation::best_fitness));
  });
}

TEST(Genetic, StartsWithTheUsersZeroAndOneKindGenomes) {
  auto problem = hill(1);
  problem.start = {{1, 2, 3, 4}};
  EXPECT_THAT(course_of(problem, {.generations = 1}).front().population,
              testing::IsSupersetOf<Genome>(
                  {{1, 2, 3, 4}, {0, 0, 0, 0}, {20, 0, 0, 0}, {0, 20, 0, 0}, {0, 0, 20, 20}}));
}

TEST(Genetic, TheSeedFixesTheCourse) {
  const auto last = [](std::uint64_t seed) {
    return course_of(hill(seed), {.generations = 4}).back().population;
  };
  EXPECT_EQ(last(5), last(5));
  EXPECT_NE(last(5), last(6));
}

TEST(Genetic, EveryGenomeKeepsTheLimits) {
  auto problem = hill(1);
  problem.space.limits = {{25, {-1, -1, -1, -1}}, {-12, {1, 0, 1, 0}}};
  for (const Generation& generation : course_of(problem, {})) {
    for (const Genome& g : generation.population) {
      EXPECT_LE(g[0] + g[1] + g[2] + g[3], 25);
      EXPECT_GE(g[0] + g[2], 12);
    }
  }
}

TEST(Genetic, EachStoppingRuleFires) {
  EXPECT_EQ(course_of(hill(1), {.generations = 3}).back().stop, StopReason::generation_limit);

  const auto frozen = course_of(hill(1), {.patience = 2, .crossover = 0, .mutation = 0});
  EXPECT_EQ(frozen.size(), 3);
  EXPECT_EQ(frozen.back().stop, StopReason::best_unchanged);

  auto creeping = hill(1);
  creeping.score = [calls = 0](std::span<const Genome> genomes) mutable {
    return std::vector(genomes.size(), search::Score{.fitness = 1000.0 + ++calls});
  };
  EXPECT_EQ(course_of(creeping, {.patience = 2}).back().stop, StopReason::quartile_unchanged);

  auto tiny = hill(1);
  for (auto& gene : tiny.space.genes) gene.highest = 1;
  EXPECT_EQ(course_of(tiny, {}).back().stop, StopReason::all_scored);
}

}  // namespace
}  // namespace derfolio::test
