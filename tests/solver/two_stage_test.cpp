#include "derfolio/milp/two_stage.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "solver/cbc/model.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"

namespace derfolio::test {
namespace {

Problem random_network_of_plants(Random& random) {
  Problem window = random_market(random, {.steps = 5, .scenarios = 2 + random.below(3)});
  const std::size_t buses = 1 + random.below(4);
  for (int i = 0; i < 3; ++i)
    add_random_part(random, static_cast<Part>(random.below(6)), buses, window);
  window.grid = random_grid(random, buses);
  return window;
}

TEST(TwoStage, TheRelaxationIsThatOfTheWholeProgramAndItsDualsProveIt) {
  for_all(40, [](Random& random) {
    const Problem window = random_network_of_plants(random);
    const cbc::Model model(window);
    const auto whole = milp::solve_relaxation(model.program());
    const auto apart = milp::solve_relaxation(model.program(), model.stages(), Monitor::none());
    ASSERT_EQ(apart.has_value(), whole.has_value());
    if (!whole) return;
    const double tolerance = 1e-4 + 1e-7 * std::abs(whole->objective);
    EXPECT_NEAR(apart->objective, whole->objective, tolerance);
    EXPECT_NEAR(milp::lagrangian(model.program(), apart->duals), whole->objective, 10 * tolerance);
  });
}

TEST(TwoStage, BranchAndCutEndsBetweenItsSolutionAndItsBound) {
  int tightened = 0;
  for_all(40, [&](Random& random) {
    const Problem window = random_network_of_plants(random);
    const cbc::Model model(window);
    const auto found =
        milp::decompose(model.program(), model.stages(), model.turns(), 0, Monitor::none());
    if (!found) return;
    const auto best = milp::solve(model.program(), {.node_limit = 2000, .turns = model.turns()});
    if (!best) return;
    const double tolerance = 1e-3 + 1e-6 * std::abs(best->objective);
    EXPECT_LE(found->solution.objective, best->bound + tolerance);
    EXPECT_GE(found->solution.bound, best->objective - tolerance);
    EXPECT_TRUE(milp::complete(model.program(), found->solution.values));
    if (found->solution.bound < found->relaxed_bound - tolerance) ++tightened;
  });
  EXPECT_GT(tightened, 3);
}

}  // namespace
}  // namespace derfolio::test
