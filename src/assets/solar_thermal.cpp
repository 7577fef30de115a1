// A solar field that drives a power block, at once or through a heat store.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "assets/basics.hpp"
#include "assets/commitment.hpp"
#include "assets/types.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio {
namespace {

Asset::Basics read_solar_sizes(const Field& table) {
  auto basics = read_basics(table, Sizing::megawatts,
                            with_keys(source_keys, {"field_mw",
                                                    "capex_eur_per_field_mw",
                                                    "store_mwh",
                                                    "capex_eur_per_mwh",
                                                    "efficiencies",
                                                    "start_loss_hours",
                                                    "charge_mw",
                                                    "charge_min_mw",
                                                    "charge_efficiency",
                                                    "discharge_mw",
                                                    "discharge_min_mw",
                                                    "discharge_efficiency",
                                                    "loss_per_hour",
                                                    "edge",
                                                    "end_band",
                                                    "variable_cost_eur_per_mwh",
                                                    "premium_eur_per_mwh",
                                                    "start_eur",
                                                    "stop_eur",
                                                    "initial_mw"}));
  add_size(basics, table, {.key = "field_mw", .unit = "MW"}, "capex_eur_per_field_mw");
  add_size(basics, table, {.key = "store_mwh", .unit = "MWh"}, "capex_eur_per_mwh");
  return basics;
}

/// Of a block of 1 MW.
std::vector<SolarField::Point> read_block(const Field& list) {
  const auto refuse = [&] {
    list.expected(fmt::format(
        "1 to {} pairs of a share of the size and the efficiency there, such as [[0.25, 0.3], [1, "
        "0.38]]. The shares must rise to 1, and each must take more heat than the one before",
        limits::chp_levels));
  };
  std::vector<SolarField::Point> block;
  for (const Field& item : list.items()) {
    const auto pair = item.is<Setting::List>() ? item.numbers(range::share) : std::vector<double>();
    if (pair.size() != 2 || !range::efficiency.holds(pair[1])) refuse();
    const SolarField::Point point{.heat_mw = pair[0] / pair[1], .power_mw = pair[0]};
    if (!block.empty() &&
        (point.power_mw <= block.back().power_mw || point.heat_mw <= block.back().heat_mw))
      refuse();
    block.push_back(point);
  }
  if (block.empty() || block.size() > limits::chp_levels || block.back().power_mw != 1) refuse();
  return block;
}

SolarField::Pipe read_pipe(const Field& table, const std::string& way) {
  const double most = table[way + "_mw"].number(range::not_negative, Range::largest);
  return {.min_mw = table[way + "_min_mw"].number({.low = 0, .high = most}, 0),
          .max_mw = most,
          .efficiency = table[way + "_efficiency"].number(range::efficiency, 1)};
}

/// With a block of 1 MW and a store of 1 MWh, and without sun.
SolarField read_unit_field(const AssetInput& input) {
  const Field& table = input.table;
  const double edge = table["edge"].number(range::share, 0.5);
  const auto band =
      table["end_band"] ? table["end_band"].numbers(range::share) : std::vector{edge, 1.0};
  if (band.size() != 2 || band[1] < std::max(band[0], edge)) {
    table["end_band"].expected(
        fmt::format("the lowest and the highest share of the store, such as [0.2, 1]. The highest "
                    "must reach edge, {}",
                    edge));
  }
  if (band[0] < edge && input.grid.windows().size() > 1) {
    input.series.warn(
        fmt::format("The store of {} may end a window below its edge, and starts the next at the "
                    "edge again. That heat is free. Raise end_band, or lower edge.",
                    in_quotes(table.key())));
  }
  auto block = read_block(table["efficiencies"]);
  const double loss_mwh =
      table["start_loss_hours"].number({.low = 0, .high = 24}, 0) * block.back().heat_mw;
  return {.block = std::move(block),
          .start_loss_mwh = loss_mwh,
          .store = {.capacity_mwh = 1, .start_mwh = edge, .keep = read_keep(input)},
          .charge = read_pipe(table, "charge"),
          .discharge = read_pipe(table, "discharge"),
          .end_low_mwh = band[0],
          .end_high_mwh = band[1]};
}

/// A solar field, a heat store and a power block, each with its own size.
class SolarThermal final : public Asset {
 public:
  explicit SolarThermal(const AssetInput& input)
      : Asset(read_solar_sizes(input.table)),
        sun_(read_source(input.table, name(), Source::Kind::pv, input.series, input.grid,
                         input.on_outturn)),
        unit_(read_unit_field(input)),
        commitment_(input, sizes()[0].values.max),
        cost_eur_per_mwh_(input.table["variable_cost_eur_per_mwh"].number(range::cost, 0)),
        premium_eur_per_mwh_(input.table["premium_eur_per_mwh"].number(range::price, 0)) {
    if (input.errors_follow_years) let_errors_follow_the_years(sun_, input.grid);
  }

  void add_to(Devices& fleet, const WindowContext& window,
              std::span<const double> sizes) const override {
    if (sizes[0] == 0) return;
    Generator plant{.name = name(),
                    .size_mw = sizes[0],
                    .premium_eur_per_mwh = premium_eur_per_mwh_,
                    .fuel_eur_per_mwh = Matrix(window.steps.count, 1, cost_eur_per_mwh_),
                    .serves = {},
                    .stepless = true,
                    .solar = field_of(window, sizes)};
    UnitCommitment& rules = plant.commitment.emplace(commitment_.of(plant));
    rules.min_mw = sizes[0] * unit_.block.front().power_mw;
    // Were the window a cycle, a block that runs at its end would never pay for a start.
    rules.initial_mw = rules.initial_mw.value_or(0);
    fleet.add(std::move(plant));
  }

  [[nodiscard]] const Source* weather() const override { return &sun_; }
  [[nodiscard]] bool is_linear() const override { return false; }

  [[nodiscard]] std::vector<Requirement> needs() const override {
    return {{Feature::scheduled_plant, "type"}};
  }

 private:
  [[nodiscard]] SolarField field_of(const WindowContext& window,
                                    std::span<const double> sizes) const {
    const double block_mw = sizes[0];
    const double field_mw = sizes[1];
    SolarField field = unit_;
    field.heat_mw = Matrix(window.steps.count, window.prices.scenarios());
    add_scaled(field.heat_mw.values(), field_mw, window.output);
    for (SolarField::Point& point : field.block)
      point = {block_mw * point.heat_mw, block_mw * point.power_mw};
    field.start_loss_mwh *= block_mw;
    for (double* mwh : {&field.store.capacity_mwh, &field.store.start_mwh, &field.end_low_mwh,
                        &field.end_high_mwh})
      *mwh *= sizes[2];
    // No more can flow anyway, and tight limits make for less branching.
    const double most_taken =
        field.block.back().heat_mw + field.start_loss_mwh / window.prices.step_hours;
    field.charge.max_mw = std::min(field.charge.max_mw, field_mw);
    field.discharge.max_mw = std::min(field.discharge.max_mw, most_taken);
    return field;
  }

  Source sun_;
  SolarField unit_;
  Commitment commitment_;
  double cost_eur_per_mwh_;
  double premium_eur_per_mwh_;
};

}  // namespace

std::shared_ptr<const Asset> read_solar_thermal(const AssetInput& input) {
  return std::make_shared<SolarThermal>(input);
}

}  // namespace derfolio
