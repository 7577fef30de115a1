#include "derfolio/search/pareto.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "derfolio/search/genetic.hpp"
#include "support/property.hpp"

namespace derfolio::test {
namespace {

using search::Point;

TEST(Pareto, TheHypervolumeCountsTheCoveredCells) {
  for_all(50, [](Random& random) {
    const std::size_t axes = 2 + random.below(2);
    std::vector<Point> points(8, Point(axes));
    for (Point& point : points) {
      for (double& value : point) value = static_cast<double>(random.below(7)) - 1;
    }
    double cells = 0;
    for (int cell = 0; cell < (axes == 2 ? 25 : 125); ++cell) {
      const std::vector<int> place{cell % 5, cell / 5 % 5, cell / 25};
      Point centre(axes);
      for (std::size_t i = 0; i < axes; ++i) centre[i] = place[i] + 0.5;
      const auto covers = [&](const Point& point) { return search::dominates(point, centre); };
      cells += std::ranges::any_of(points, covers) ? 1 : 0;
    }
    EXPECT_EQ(search::hypervolume(points, Point(axes)), cells);
  });
}

TEST(Pareto, TheFrontAndItsKnee) {
  const std::vector<Point> points{{0, 100}, {8, 80}, {5, 50}, {10, 0}, {8, 70}};
  EXPECT_THAT(search::non_dominated(points), testing::ElementsAre(3, 1, 0));
  EXPECT_EQ(search::knee(std::vector<Point>{{10, 0}, {9, 30}, {8, 80}, {0, 100}}), 2);
}

/// Problems 1 to 3 of Zitzler, Deb and Thiele on integers, negated. The front has x[1...] = 3.
Point zdt(int number, const search::Genome& genome) {
  const double f = genome[0] / 30.0;
  double g = 1;
  for (std::size_t i = 1; i < genome.size(); ++i) g += 9 * std::abs(genome[i] - 3) / 50.0;
  double h = number == 2 ? 1 - std::pow(f / g, 2) : 1 - std::sqrt(f / g);
  if (number == 3) h -= f / g * std::sin(10 * std::numbers::pi * f);
  return {-f, -g * h};
}

TEST(Nsga2, FindsTheFrontsOfIntegerZdtProblems) {
  for (const int number : {1, 2, 3}) {
    for_all(3, [&](Random& random) {
      search::Problem problem{.space = {.genes = {{.highest = 30}}}, .seed = random.below(1000)};
      for (std::size_t i = 1; i <= 5; ++i) problem.space.genes.push_back({10, i, i});
      problem.score = [&](std::span<const search::Genome> genomes) {
        std::vector<search::Score> scores;
        for (const auto& genome : genomes) scores.push_back({.objectives = zdt(number, genome)});
        return scores;
      };
      std::vector<Point> found;
      search::evolve(problem, {.mode = search::Mode::pareto, .population = 40},
                     [&](const auto& generation) {
                       found.clear();
                       for (const auto& genome : generation.population)
                         found.push_back(zdt(number, genome));
                     });
      std::vector<Point> truth;
      for (int x = 0; x <= 30; ++x) truth.push_back(zdt(number, {x, 3, 3, 3, 3, 3}));
      EXPECT_GE(search::hypervolume(found, {-1.1, -1.1}),
                0.99 * search::hypervolume(truth, {-1.1, -1.1}))
          << "ZDT" << number;
    });
  }
}

}  // namespace
}  // namespace derfolio::test
