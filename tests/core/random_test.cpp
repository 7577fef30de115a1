#include "derfolio/core/random.hpp"

#include <gtest/gtest.h>

#include "derfolio/core/statistics.hpp"

namespace derfolio::test {
namespace {

TEST(Random, StreamsRepeatAndAreIndependent) {
  EXPECT_EQ(Random(1, "a", 2).uniform(), Random(1, "a", 2).uniform());
  for (Random other : {Random(2, "a", 2), Random(1, "b", 2), Random(1, "a", 3)}) {
    Random stream(1, "a", 2);
    PairMoments moments;
    for (int i = 0; i < 40'000; ++i) moments.add(stream.normal(), other.normal());
    EXPECT_NEAR(moments.deviation(), 1, 0.015);  // Four standard errors.
    EXPECT_NEAR(moments.correlation(), 0, 0.02);
  }
}

}  // namespace
}  // namespace derfolio::test
