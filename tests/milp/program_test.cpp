#include "derfolio/milp/program.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/property.hpp"

namespace derfolio::test {
namespace {

TEST(Milp, SolvesKnapsacksAsEnumerationDoes) {
  for_all(30, [](Random& random) {
    constexpr unsigned items = 10;
    milp::Program program;
    const std::size_t load = program.add_row({.high = 20});
    for (unsigned i = 0; i < items; ++i) {
      const auto item =
          program.add_variable({.high = 1, .gain = between(random, 1, 9), .integer = true});
      program.set(load, item, between(random, 1, 9));
    }
    double best = 0;
    for (unsigned chosen = 0; chosen < (1U << items); ++chosen) {
      double weight = 0;
      double gain = 0;
      for (unsigned i = 0; i < items; ++i) {
        weight += ((chosen >> i) & 1U) * program.entries[i].value;
        gain += ((chosen >> i) & 1U) * program.variables[i].gain;
      }
      if (weight <= 20) best = std::max(best, gain);
    }
    EXPECT_NEAR(milp::solve(program, {}).value().objective, best, 1e-6);
    EXPECT_GE(milp::solve_relaxation(program).value().objective, best - 1e-9);
  });
}

TEST(Milp, AnInfeasibleProgramHasNoSolution) {
  milp::Program program;
  program.set(program.add_row({.low = 0.2, .high = 0.8}), program.add_variable({.integer = true}),
              1);
  EXPECT_FALSE(milp::solve(program, {}));
}

}  // namespace
}  // namespace derfolio::test
