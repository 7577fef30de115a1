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

TEST(Presolve, KeepsTheOptimumWithFewerRows) {
  std::size_t dropped = 0;
  for_all(60, [&](Random& random) {
    milp::Program program;
    for (int j = 0; j < 5; ++j)
      program.add_variable(
          {0, one_of(random, {0.0, 1.0, 4.0}), random.normal(), random.chance(0.5)});
    for (int i = 0; i < 6; ++i) {
      const std::size_t row = program.add_row({between(random, -6, 0.3), between(random, 0.3, 6)});
      for (std::size_t k = 1 + random.below(3); k > 0; --k)
        program.set(row, random.below(5), random.normal());
    }
    const milp::Program lean = milp::without_idle_rows(program);
    dropped += program.rows.size() - lean.rows.size();
    const auto whole = milp::solve(program, {.cuts = false});
    const auto short_cut = milp::solve(lean, {.cuts = false});
    ASSERT_EQ(whole.has_value(), short_cut.has_value());
    EXPECT_NEAR(whole.value_or(milp::Solution()).objective,
                short_cut.value_or(milp::Solution()).objective, 1e-5);
  });
  EXPECT_GT(dropped, 100);
}

}  // namespace
}  // namespace derfolio::test
