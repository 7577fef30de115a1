#include "solver/polyline.hpp"

#include <gtest/gtest.h>

#include "support/property.hpp"

namespace derfolio::test {
namespace {

Polyline random_line(Random& random) {
  Polyline line{{0, between(random, -1, 1), between(random, -1, 1)}};
  for (std::size_t bends = random.below(6); bends > 0; --bends) {
    const double from = line.back().from + static_cast<double>(1 + random.below(3));
    line.push_back({from, line.back().at(from), between(random, -1, 1)});
  }
  return line;
}

double height(const Polyline& line, double x) { return stretch_at(line, x).at(x); }

TEST(Polyline, TheEnvelopeIsTheGreaterLineEverywhere) {
  for_all(100, [](Random& random) {
    const Polyline left = random_line(random);
    const Polyline right = random_line(random);
    Polyline envelope;
    upper_envelope(left, right, 8, envelope);
    for (int i = 0; i <= 80; ++i) {
      const double x = i / 10.0;
      EXPECT_NEAR(height(envelope, x), std::max(height(left, x), height(right, x)), 1e-12);
    }
  });
}

TEST(Polyline, TheSummitOfLinesThatBendAtWholeNumbersIsTheBestOfThose) {
  for_all(100, [](Random& random) {
    const std::vector lines{random_line(random), random_line(random), random_line(random)};
    const auto total = [&](double x) {
      return height(lines[0], x) + height(lines[1], x) + height(lines[2], x);
    };
    double best = total(0);
    for (int x = 1; x <= 8; ++x) best = std::max(best, total(x));
    const Summit summit = summit_of_sum(lines, 8);
    EXPECT_NEAR(summit.value, best, 1e-12);
    EXPECT_NEAR(total(summit.x), best, 1e-12);
  });
}

}  // namespace
}  // namespace derfolio::test
