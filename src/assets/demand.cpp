// A consumer that offers several daily profiles, each at its price.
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

/// Down, and up.
std::pair<double, double> read_tolerance(const Field& field) {
  if (!field.is<Setting::List>())
    return {field.number(range::share, 0), field.number(range::share, 0)};
  const auto pair = field.numbers(range::share);
  if (pair.size() != 2)
    field.expected("a share, or one for less and one for more, such as [0.1, 0.05]");
  return {pair[0], pair[1]};
}

std::vector<Demand::Profile> read_profiles(const AssetInput& input) {
  const Field list = input.table["profiles"];
  const auto members = list.members();
  if (members.empty() || members.size() > limits::profiles) {
    list.expected(fmt::format("1 to {} tables such as [{}.usual], each with its load_mw",
                              limits::profiles, list.path()));
  }
  std::vector<Demand::Profile> profiles;
  for (const Field& member : members) {
    member.allow({"load_mw", "price_eur"});
    profiles.push_back(
        {.name = member.name(),
         .load_mw = input.series.read(member["load_mw"], series_rule::megawatts, input.grid),
         .price_eur = member["price_eur"].number(range::any, 0)});
  }
  return profiles;
}

/// A consumer whose daily profile the aggregator chooses.
class FlexibleDemand final : public Asset {
 public:
  explicit FlexibleDemand(const AssetInput& input)
      : Asset(read_basics(
            input.table, Sizing::units,
            with_keys({"profiles", "tolerance", "min_energy_mwh", "tariff_eur_per_mwh"}, ramp_keys),
            SizeRange{.min = 1, .max = 1})),
        unit_{.name = name(),
              .profiles = read_profiles(input),
              .tariff_eur_per_mwh = input.series.read(input.table["tariff_eur_per_mwh"],
                                                      series_rule::price, input.grid, 0),
              .ramps = read_ramps(input)},
        min_energy_mwh_(input.table["min_energy_mwh"].optional_number(range::not_negative)) {
    std::tie(unit_.tolerance_down, unit_.tolerance_up) = read_tolerance(input.table["tolerance"]);
    if (input.grid.extent().window_days > 1)
      input.table["type"].fail("a profile is chosen for each day. Set study.window_days = 1");
    check_energy(input);
  }

  void add_to(Devices& fleet, const WindowContext& window,
              std::span<const double> sizes) const override {
    const double units = sizes[0];
    const double dt = window.prices.step_hours;
    Demand demand{.name = name(),
                  .tariff_eur_per_mwh = window.steps.of(unit_.tariff_eur_per_mwh),
                  .tolerance_down = unit_.tolerance_down,
                  .tolerance_up = unit_.tolerance_up,
                  .ramps = {units * unit_.ramps.up_mw, units * unit_.ramps.down_mw}};
    for (const Demand::Profile& profile : unit_.profiles) {
      std::vector<double> load_mw(window.steps.count);
      add_scaled(load_mw, units, window.steps.of(profile.load_mw));
      const double own_mwh = dt * sum(load_mw);
      const auto least = least_mwh(window.steps, dt);
      demand.profiles.push_back({profile.name, std::move(load_mw), units * profile.price_eur,
                                 least ? std::min(own_mwh, units * *least) : own_mwh});
    }
    fleet.add(std::move(demand));
  }

  [[nodiscard]] bool is_linear() const override { return false; }

  [[nodiscard]] std::vector<Requirement> needs() const override {
    return {{Feature::scheduled_plant, "type"}};
  }

 private:
  [[nodiscard]] std::optional<double> least_mwh(StepRange day, double step_hours) const {
    if (!min_energy_mwh_) return {};
    return *min_energy_mwh_ * std::min(1.0, static_cast<double>(day.count) * step_hours / 24);
  }

  void check_energy(const AssetInput& input) const {
    const double dt = input.grid.step_hours();
    for (const StepRange day : input.grid.windows()) {
      for (const Demand::Profile& profile : unit_.profiles) {
        const double mwh = dt * sum(day.of(profile.load_mw));
        // The hour that spring skips may be a heavy one. That day takes all of its profile.
        const bool short_day = static_cast<double>(day.count) * dt < 24;
        if (short_day || mwh >= least_mwh(day, dt).value_or(0) * (1 - 1e-9)) continue;
        input.table["min_energy_mwh"].fail(fmt::format(
            "on {}, the profile {} of {} takes only {:.6g} MWh. Lower this, or raise that profile",
            format_date(input.grid.date(day.first)), in_quotes(profile.name), in_quotes(name()),
            mwh));
      }
    }
  }

  Demand unit_;  ///< Over the whole study.
  std::optional<double> min_energy_mwh_;
};

}  // namespace

std::shared_ptr<const Asset> read_demand(const AssetInput& input) {
  return std::make_shared<FlexibleDemand>(input);
}

}  // namespace derfolio
