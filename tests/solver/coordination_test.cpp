// Assets trade an auction alone, each within its share of the grid. From the state that this leaves
// them in, they trade a later auction both alone and together.
#include <gmock/gmock.h>

#include "derfolio/model/grid_shares.hpp"
#include "derfolio/solver/solver.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"
#include "support/replay.hpp"

namespace derfolio::test {
namespace {

struct Group {
  Problem together;
  std::vector<Problem> members;
};

/// Empty if the demands alone overload the grid.
std::optional<Group> random_group(Random& random) {
  const std::size_t buses = 1 + random.below(4);
  Group group{random_market(random, {.steps = 6, .scenarios = 1})};
  const Problem empty = group.together;
  std::vector<GridClaim> claims;
  for (const Part part : {Part::site, Part::battery, Part::dispatchable, Part::chp,
                          Part::solar_thermal, Part::demand}) {
    const std::uint64_t seed = random.below(1'000'000);
    for (Problem* window : {&group.members.emplace_back(empty), &group.together}) {
      Random same(seed, "part", 0);
      add_random_part(same, part, buses, *window);
    }
    Devices& own = group.members.back().fleet;
    for (Demand& demand : own.demands) demand.chosen = 0;
    claims.push_back({Random(seed, "part", 0).below(buses), std::ranges::min(own.bid_low_mw),
                      std::ranges::max(own.bid_high_mw), part == Part::demand});
  }
  group.together.grid = random_grid(random, buses);
  group.together.grid.connections.resize(1);
  const auto shares = grid_shares(group.together, claims);
  if (!shares) return {};
  for (std::size_t i = 0; i < claims.size(); ++i) group.members[i].limit = (*shares)[i];
  return group;
}

Schedule joined(const Problem& together, const std::vector<Schedule>& own) {
  Schedule all(together);
  all.curtailed_mw = own[0].curtailed_mw;
  all.stores = own[1].stores;
  all.generated_mw = {own[2].generated_mw[0], own[3].generated_mw[0], own[4].generated_mw[0]};
  all.plants = {own[2].plants[0], own[3].plants[0], own[4].plants[0]};
  all.demands = own[5].demands;
  for (const Schedule& part : own) {
    for (std::size_t t = 0; t < all.bid_mw.size(); ++t) {
      all.bid_mw[t] += part.bid_mw[t];
      all.connection_mw[0](t, 0) +=
          part.bid_mw[t] + part.surplus_mw(t, 0) - part.shortfall_mw(t, 0);
    }
  }
  return all;
}

void move_on(Problem& window, const Prices& prices, std::size_t steps, const Schedule& before) {
  window.prices = prices;
  window.past = {steps, std::make_shared<Schedule>(before)};
  for (std::size_t t = 0; t < steps; ++t)
    window.fleet.bid_low_mw[t] = window.fleet.bid_high_mw[t] = before.bid_mw[t];
  for (Demand& demand : window.fleet.demands) demand.chosen = 0;
}

/// Returns the members' schedules.
std::vector<Schedule> expect_gain(const Group& group, int& gains) {
  const auto best = [](const Problem& window, double& eur) {
    Schedule schedule = solve(window, {.effort = Effort::exact, .gap = 0}).schedule;
    const Replay replayed = replay(window, schedule);
    EXPECT_THAT(replayed.violations, testing::IsEmpty());
    eur += replayed.objective;
    return schedule;
  };
  double alone_eur = 0;
  double together_eur = 0;
  std::vector<Schedule> schedules;
  for (const Problem& member : group.members) schedules.push_back(best(member, alone_eur));
  EXPECT_NO_THROW(best(group.together, together_eur));
  EXPECT_GE(together_eur, alone_eur - 1e-3);
  gains += together_eur > alone_eur + 1 ? 1 : 0;
  return schedules;
}

TEST(Coordination, NeverEarnsLessThanTradingAloneFromTheSameState) {
  int gains = 0;
  for_all(25, [&](Random& random) {
    auto group = random_group(random);
    if (!group) return;
    std::vector<Schedule> first;
    try {
      first = expect_gain(*group, gains);
    } catch (const Unmet&) {
      return;  // A share is too small for a plant that is running, or for its heat demand.
    }
    const Prices later = random_market(random, {.steps = 6, .scenarios = 1}).prices;
    const std::size_t steps = random.below(5);
    for (std::size_t i = 0; i < first.size(); ++i)
      move_on(group->members[i], later, steps, first[i]);
    move_on(group->together, later, steps, joined(group->together, first));
    expect_gain(*group, gains);
  });
  EXPECT_GT(gains, 15);
}

}  // namespace
}  // namespace derfolio::test
