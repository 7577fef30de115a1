#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "support/property.hpp"
#include "support/random_window.hpp"

namespace derfolio::test {
namespace {

std::vector<double> random_series(Random& random, std::size_t count, double low, double high) {
  std::vector<double> values(count);
  for (double& value : values) value = std::max(0.0, between(random, low, high));
  return values;
}

Matrix random_table(Random& random, std::size_t rows, std::size_t cols, double low, double high) {
  Matrix table(rows, cols);
  std::ranges::copy(random_series(random, rows * cols, low, high), table.values().begin());
  return table;
}

Generator random_committed_plant(Random& random, std::size_t steps, std::size_t levels) {
  const double size = between(random, 2, 8);
  UnitCommitment rules{
      .min_mw =
          levels > 1 ? size / static_cast<double>(levels) : size * one_of(random, {0.0, 0.3, 0.6}),
      .start_eur = one_of(random, {0.0, 40.0}),
      .stop_eur = one_of(random, {0.0, 15.0}),
      .ramps = {size * one_of(random, {0.25, 0.5, 2.0}), size * one_of(random, {0.25, 0.5, 2.0})},
      .min_up_steps = 1 + random.below(3),
      .min_down_steps = 1 + random.below(3)};
  if (random.chance(0.5)) rules.initial_mw = random.chance(0.5) ? 0 : rules.min_mw;
  return {.name = "plant",
          .size_mw = size,
          .fuel_eur_per_mwh = random_table(random, steps, levels, 20, 70),
          .stepless = levels == 1,
          .commitment = rules};
}

Generator random_heating_plant(Random& random, std::size_t steps) {
  Generator plant = random_committed_plant(random, steps, 1 + random.below(3));
  const double store = one_of(random, {0.0, 6.0});
  plant.heat = {.demand_mw = random_series(random, steps, 0, 8),
                .heat_per_power = 1.2,
                .boiler_mw = one_of(random, {7.5, 100.0}),
                .boiler_eur_per_mwh = random_series(random, steps, 20, 50),
                .store = {store, store / 2, one_of(random, {1.0, 0.98})}};
  return plant;
}

Generator random_solar_plant(Random& random, const Problem& window) {
  const double least = one_of(random, {0.0, 2.0});
  return {
      .name = "solar",
      .size_mw = 4,
      .fuel_eur_per_mwh = Matrix(window.steps(), 1, 3),
      .stepless = true,
      .commitment =
          UnitCommitment{.min_mw = 1, .start_eur = one_of(random, {0.0, 10.0}), .initial_mw = 0},
      .solar =
          SolarField{.heat_mw = random_table(random, window.steps(), window.scenarios(), -8, 16),
                     .block = {{4, 1}, {between(random, 5, 8), 2}, {10, 4}},
                     .start_loss_mwh = one_of(random, {0.0, 1.0}),
                     .store = {20, 5, one_of(random, {1.0, 0.99})},
                     .charge = {least, 8, 0.95},
                     .discharge = {least, 9, 0.9},
                     .end_low_mwh = one_of(random, {0.0, 5.0, 12.0}),
                     .end_high_mwh = one_of(random, {15.0, 20.0})}};
}

Demand random_demand(Random& random, const Problem& window) {
  Demand demand{.name = "demand",
                .tariff_eur_per_mwh = std::vector(window.steps(), one_of(random, {0.0, 90.0})),
                .tolerance_down = one_of(random, {0.0, 0.2}),
                .tolerance_up = one_of(random, {0.0, 0.3}),
                .ramps = {one_of(random, {0.2, 9.0}), one_of(random, {0.2, 9.0})}};
  for (std::size_t p = 1 + random.below(3); p > 0; --p) {
    const auto load = random_series(random, window.steps(), 0, 3);
    demand.profiles.push_back(
        {"profile", load, between(random, 0, 30), 0.95 * window.prices.step_hours * sum(load)});
  }
  return demand;
}

}  // namespace

void add_random_part(Random& random, Part part, std::size_t buses, Problem& window) {
  Devices& fleet = window.fleet;
  const std::size_t bus = random.below(buses);
  const auto add = [&](auto asset) {
    asset.bus = bus;
    fleet.add(std::move(asset));
  };
  if (part == Part::site) {
    const Matrix output = random_table(random, window.steps(), window.scenarios(), -2, 8);
    add_scaled(fleet.output_mw.values(), 1, output.values());
    fleet.curtailment(between(random, 0, 20), bus).limit_mw = output;
    for (double& high : fleet.bid_high_mw) high += 8;
  }
  const Store::Step step{
      .charge_limit_mw = 2, .discharge_limit_mw = 2, .high_mwh = 4, .charge_efficiency = 0.9};
  if (part == Part::battery)
    add(Store{.steps = std::vector(window.steps(), step), .start_mwh = 2, .end_mwh = 2});
  if (part == Part::dispatchable) add(random_committed_plant(random, window.steps(), 1));
  if (part == Part::chp) add(random_heating_plant(random, window.steps()));
  if (part == Part::solar_thermal) add(random_solar_plant(random, window));
  if (part == Part::demand) add(random_demand(random, window));
}

PowerGrid random_grid(Random& random, std::size_t buses) {
  PowerGrid grid{.buses = std::vector<std::string>(buses)};
  const auto add_line = [&](std::size_t from, std::size_t to) {
    grid.lines.push_back({"line", from, to, between(random, 0.05, 0.5), between(random, 4, 9)});
  };
  for (std::size_t bus = 1; bus < buses; ++bus) {
    add_line(bus, random.below(bus));
    if (random.chance(0.5)) add_line(random.below(bus), bus);
  }
  for (std::size_t c = 1 + random.below(2); c > 0; --c)
    grid.connections.push_back(
        {"connection", random.below(buses), {between(random, 4, 9), between(random, 3, 15)}});
  return grid;
}

}  // namespace derfolio::test
