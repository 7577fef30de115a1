#include <optional>
#include <utility>

#include "assets/basics.hpp"
#include "assets/types.hpp"

namespace derfolio {
namespace {

constexpr Range battery_hours{.low = 0, .high = 1e4};

/// With `hours` the energy's cost joins that of the power. With `energy_mwh` it is a second size.
Asset::Basics read_battery_sizes(const Field& table) {
  auto basics =
      read_basics(table, Sizing::megawatts,
                  {"hours", "energy_mwh", "capex_eur_per_mwh", "charge_efficiency",
                   "discharge_efficiency", "soc_min", "soc_max", "edge", "wear_eur_per_mwh",
                   "cycle_life", "charge_curve", "discharge_curve", "reserve", "cycles_per_day",
                   "fade_per_year", "fade_per_cycle", "end_of_life"});
  const Field hours = table["hours"];
  const Field energy = table["energy_mwh"];
  if (hours && energy) energy.fail("a battery has either hours or energy_mwh. Remove one");
  if (!hours && !energy) hours.fail("a battery needs hours, or else energy_mwh");

  if (hours) {
    basics.sizes[0].investment_eur +=
        hours.number(battery_hours) * table["capex_eur_per_mwh"].number(range::not_negative, 0);
  } else {
    add_size(basics, table, {.key = "energy_mwh", .unit = "MWh"}, "capex_eur_per_mwh");
  }
  return basics;
}

PowerCurve read_curve(const Field& list) {
  PowerCurve curve;
  for (const Field& item : list.items()) {
    const auto pair = item.is<Setting::List>() ? item.numbers(range::share) : std::vector<double>();
    if (pair.size() != 2 ||
        (!curve.points.empty() && pair[0] <= curve.points.back().state_of_charge)) {
      list.expected(
          "pairs of a rising state of charge and a share of the power, such as [[0.8, 1], [1, "
          "0.2]]");
    }
    curve.points.push_back({pair[0], pair[1]});
  }
  return curve;
}

/// A battery on the grid, sized by its power and its energy.
class Battery final : public Asset {
 public:
  explicit Battery(const Field& table)
      : Asset(read_battery_sizes(table)),
        hours_(table["hours"].optional_number(battery_hours)),
        charge_efficiency_(table["charge_efficiency"].number(range::efficiency, 0.95)),
        discharge_efficiency_(table["discharge_efficiency"].number(range::efficiency, 0.95)),
        soc_min_(table["soc_min"].number(range::share, 0)),
        soc_max_(table["soc_max"].number({.low = soc_min_, .high = 1}, 1)),
        edge_(table["edge"].number(range::share, 0.5)),
        wear_eur_per_mwh_(table["wear_eur_per_mwh"].number(range::cost, 0)),
        cycle_life_(table["cycle_life"].optional_number({.low = 1})),
        cycles_per_day_(
            table["cycles_per_day"].optional_number({.low = 0, .high = 100, .above_low = true})),
        serves_(read_serves(table)),
        charge_curve_(read_curve(table["charge_curve"])),
        discharge_curve_(read_curve(table["discharge_curve"])) {}

  void add_to(Devices& fleet, const WindowContext& window,
              std::span<const double> sizes) const override {
    const double power_mw = sizes[0];
    const double energy_mwh = window.health * nameplate_mwh(sizes);
    const Store::Step step{.charge_limit_mw = power_mw,
                           .discharge_limit_mw = power_mw,
                           .low_mwh = soc_min_ * energy_mwh,
                           .high_mwh = soc_max_ * energy_mwh,
                           .charge_efficiency = charge_efficiency_};
    Store store = steady_store(name(), step, edge_, window.steps.count);
    store.discharge_efficiency = discharge_efficiency_;
    store.wear_eur_per_mwh = wear_eur_per_mwh_;
    store.nameplate_mwh = energy_mwh;
    store.serves = serves_;
    store.cycles_per_day = cycles_per_day_;
    store.charge_curve = charge_curve_;
    store.discharge_curve = discharge_curve_;
    value_stored_energy(store, Mwh(store.start_mwh), window.mean_price);
    fleet.add(std::move(store));
  }

  [[nodiscard]] std::vector<Requirement> needs() const override {
    auto all = Asset::needs();
    if (!charge_curve_.points.empty()) all.push_back({Feature::power_curve, "charge_curve"});
    if (!discharge_curve_.points.empty()) all.push_back({Feature::power_curve, "discharge_curve"});
    if (cycles_per_day_) all.push_back({Feature::cycle_limit, "cycles_per_day"});
    return all;
  }

  // A full cycle draws the nameplate energy from the cells.
  [[nodiscard]] double mwh_per_cycle(std::span<const double> sizes) const override {
    return nameplate_mwh(sizes) * discharge_efficiency_;
  }
  [[nodiscard]] double wear_eur_per_mwh() const override { return wear_eur_per_mwh_; }

  [[nodiscard]] std::optional<double> lifetime_discharge_mwh(
      std::span<const double> sizes) const override {
    if (!cycle_life_) return {};
    return *cycle_life_ * mwh_per_cycle(sizes);
  }

 private:
  [[nodiscard]] double nameplate_mwh(std::span<const double> sizes) const {
    return hours_ ? *hours_ * sizes[0] : sizes[1];
  }

  std::optional<double> hours_;
  double charge_efficiency_;
  double discharge_efficiency_;
  double soc_min_;
  double soc_max_;
  double edge_;
  double wear_eur_per_mwh_;
  std::optional<double> cycle_life_;
  std::optional<double> cycles_per_day_;
  Serves serves_;
  PowerCurve charge_curve_;
  PowerCurve discharge_curve_;
};

}  // namespace

std::shared_ptr<const Asset> read_battery(const AssetInput& input) {
  return std::make_shared<Battery>(input.table);
}

}  // namespace derfolio
