// A good schedule is held against a window with one limit tightened, or is changed in one place.
#include "support/replay.hpp"

#include <gmock/gmock.h>

#include "derfolio/solver/solver.hpp"

namespace derfolio::test {
namespace {

/// Dear in the middle two of four steps, on a triangle of buses.
Problem window_with_everything() {
  Problem window{.prices = {1, Matrix(4, 1, 100), Matrix(4, 1, -999), Matrix(4, 1, 999)},
                 .fleet = Devices(4, 1)};
  window.prices.day_ahead(0, 0) = window.prices.day_ahead(3, 0) = -50;
  Generator plant{.size_mw = 2,
                  .fuel_eur_per_mwh = Matrix(4, 1),
                  .bus = 1,
                  .stepless = true,
                  .commitment = UnitCommitment{.min_mw = 1}};
  Generator solar = plant;
  plant.heat = {
      .demand_mw = std::vector(4, 2.0), .boiler_eur_per_mwh = std::vector(4, 1.0), .store = {4, 2}};
  solar.solar = {Matrix(4, 1, 3), {{3, 1}, {5, 2}}, 1, {9, 3}, {0, 3}, {0, 3}, 3, 9};
  window.fleet.add(plant);
  window.fleet.add(solar);
  window.fleet.add(Demand{.profiles = {{"only", std::vector(4, 1.0), 0, 4}},
                          .tariff_eur_per_mwh = std::vector(4, 0.0),
                          .tolerance_down = 0.5,
                          .tolerance_up = 0.5,
                          .bus = 2});
  window.grid = {
      {"a", "b", "c"}, {{"ab", 0, 1}, {"bc", 1, 2}, {"ca", 2, 0}}, {{"main", 0, {9, 9}}}};
  return window;
}

TEST(Replay, FindsEachFaultOfPlantsDemandsAndTheGrid) {
  const Problem good = window_with_everything();
  const Schedule solved = solve(good, {.effort = Effort::exact, .gap = 0}).schedule;
  ASSERT_THAT(replay(good, solved).violations, testing::IsEmpty());
  Problem w;
  Schedule s;
  const auto rules = [&]() -> auto& { return w.fleet.generators[0].commitment.value(); };
  const auto heat = [&]() -> auto& { return w.fleet.generators[0].heat.value(); };
  const auto field = [&]() -> auto& { return w.fleet.generators[1].solar.value(); };
  const std::vector<std::pair<std::string, std::function<void()>>> faults{
      {"committed power", [&] { rules().min_mw = 3; }},
      {"ramp", [&] { rules().ramps.up_mw = 0.5; }},
      {"ramp", [&] { rules().ramps.down_mw = 0.5; }},
      {"up time", [&] { rules().min_up_steps = 3; }},
      {"down time", [&] { rules().min_down_steps = 3; }},
      {"start", [&] { s.plants[0].starts(1, 0) = 0; }},
      {"boiler", [&] { heat().boiler_mw = 0.5; }},
      {"heat level", [&] { heat().store.capacity_mwh = 1; }},
      {"heat at the end", [&] { heat().demand_mw[3] = 3; }},
      {"field", [&] { field().heat_mw = Matrix(4, 1, 1); }},
      {"heat charge", [&] { field().charge.max_mw = 0.1; }},
      {"heat discharge", [&] { field().discharge.min_mw = 3.5; }},
      {"heat in both", [&] { s.plants[1].heat_charge_mw(1, 0) = 1; }},
      {"block", [&] { field().start_loss_mwh = 2; }},
      {"block", [&] { field().block[1].heat_mw = 6; }},
      {"solar level", [&] { field().store.capacity_mwh = 2; }},
      {"end band", [&] { field().end_high_mwh = 1; }},
      {"choice of a profile", [&] { s.demands[0].weights[0] = 0.5; }},
      {"load", [&] { w.fleet.demands[0].tolerance_up = 0.1; }},
      {"change of load", [&] { w.fleet.demands[0].ramps.up_mw = 0.1; }},
      {"daily energy", [&] { w.fleet.demands[0].profiles[0].min_mwh = 5; }},
      {"grid limit",
       [&] {
         w.limit = {9, 1};
       }},
      {"connection", [&] { w.grid.connections[0].limit.import_mw = 1; }},
      {"line", [&] { w.grid.lines[0].limit_mw = 1; }},
      {"angle around a loop", [&] { w.grid.lines[0].reactance = 2; }},
      {"balance of a bus", [&] { w.fleet.demands[0].bus = 1; }},
      {"change of the past",
       [&] {
         w.past = {2, std::make_shared<Schedule>(good)};
       }},
      {"trade in a closed step", [&] {
         s.trades = {{"", 1, {0, 0, 0, 0}, {1, 0, 0, 0}}};
       }}};
  for (const auto& [fault, make] : faults) {
    w = good;
    s = solved;
    make();
    EXPECT_THAT(replay(w, s).violations, testing::Contains(testing::StartsWith(fault)));
  }
}

}  // namespace
}  // namespace derfolio::test
