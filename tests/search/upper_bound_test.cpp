#include "derfolio/search/upper_bound.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/property.hpp"

namespace derfolio::test {
namespace {

TEST(UpperBound, ItsPeakIsThatOfEnumeration) {
  for_all(80, [](Random& random) {
    const auto linear = [&](double constant, double low, double high) {
      return search::Linear{constant, {between(random, low, high), between(random, low, high)}};
    };
    search::Space space{.genes = {{.highest = 12}, {.highest = 9}}};
    if (random.chance(0.5)) space.limits.push_back(linear(20, -3, -1));
    search::UpperBound ceiling(linear(one_of(random, {0.0, 50.0}), 1, 5));
    for (int i = 0; i < 5; ++i) ceiling.add(linear(between(random, -10, 60), -6, 6));

    double highest = -1e9;
    for (int a = 0; a <= 12; ++a) {
      for (int b = 0; b <= 9; ++b) {
        if (space.allows({a, b})) highest = std::max(highest, ceiling.at({a, b}));
      }
    }
    const auto peak = ceiling.peak(space, ceiling.at({1, 1}));
    EXPECT_GE(peak.bound, highest);
    EXPECT_NEAR(peak.bound, highest, 1e-6);
  });
}

}  // namespace
}  // namespace derfolio::test
