#include "assets/pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "assets/basics.hpp"
#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

/// The level at which a window ends, found by carrying the reachable levels through it.
double end_level(const Pool::Unit& unit, StepRange steps, double start, const AssetInput& input) {
  const Store& store = unit.store;
  const double dt = input.grid.step_hours();
  constexpr double rounding = 1e-13;
  double lowest = start;
  double highest = start;
  for (std::size_t t = steps.first; t < steps.end(); ++t) {
    const Store::Step& step = store.steps[t];
    const bool last = t + 1 == steps.end();
    const double needed = last ? unit.edge_level_mwh(t) : step.low_mwh;
    const double charged =
        store.keep * highest + dt * step.charge_efficiency * step.charge_limit_mw - step.draw_mwh;
    if (charged < needed - rounding) {
      input.table["power_kw"].fail(fmt::format(
          "on {} this limit cannot meet the pool's demand. In the step from {}, each unit falls "
          "{:.3g} kWh short of {}. Raise power_kw, or lower the demand or edge",
          format_date(input.grid.date(t)), input.grid.zone().format(input.grid.time(t)),
          (needed - charged) / mega_per_kilo,
          last ? "the edge level at which the window must end" : "the least that it must hold"));
    }
    const double drained = store.keep * lowest - step.draw_mwh -
                           dt * step.discharge_limit_mw / store.discharge_efficiency;
    highest = std::min(charged, step.high_mwh);
    lowest = std::max(drained, needed);
  }
  return lowest;
}

}  // namespace

double Pool::Unit::edge_level_mwh(std::size_t step) const {
  return std::lerp(store.steps[step].low_mwh, store.steps[step].high_mwh, edge);
}

Pool::Pool(Basics basics, Unit unit, const AssetInput& input)
    : Asset(std::move(basics)),
      unit_(std::move(unit)),
      serves_(read_serves(input.table)),
      boundary_mwh_{unit_.edge_level_mwh(0)} {
  for (std::size_t t = 0; t < input.grid.steps(); ++t)
    boundary_mwh_.push_back(unit_.edge_level_mwh(t));
  for (const StepRange& steps : input.grid.windows())
    boundary_mwh_[steps.end()] = end_level(unit_, steps, boundary_mwh_[steps.first], input);
}

void Pool::add_to(Devices& fleet, const WindowContext& window,
                  std::span<const double> sizes) const {
  const double units = sizes[0];
  Store store{.name = name(),
              .discharge_efficiency = unit_.store.discharge_efficiency,
              .keep = unit_.store.keep,
              .wear_eur_per_mwh = unit_.store.wear_eur_per_mwh,
              .start_mwh = units * boundary_mwh_[window.steps.first],
              .end_mwh = units * boundary_mwh_[window.steps.end()],
              .nameplate_mwh = units * unit_.store.nameplate_mwh,
              .edge = unit_.edge,
              .has_demand = true,
              .serves = serves_};
  store.discharges = discharges_;
  if (window.steps.first > 0) {
    const Store::Step& before = unit_.store.steps[window.steps.first - 1];
    store.levels_before = {Mwh(units * before.low_mwh), Mwh(units * before.high_mwh)};
  }
  store.steps.reserve(window.steps.count);
  for (std::size_t t = 0; t < window.steps.count; ++t) {
    const Store::Step& step = unit_.store.steps[window.steps.first + t];
    store.steps.push_back({.charge_limit_mw = units * step.charge_limit_mw,
                           .discharge_limit_mw = units * step.discharge_limit_mw,
                           .low_mwh = units * step.low_mwh,
                           .high_mwh = units * step.high_mwh,
                           .draw_mwh = units * step.draw_mwh,
                           .charge_efficiency = step.charge_efficiency,
                           .baseline_mw = units * unit_.baseline_mw[window.steps.first + t]});
    const double baseline_mwh = store.steps.back().baseline_mw * window.prices.step_hours;
    add_scaled(fleet.reimbursements_eur, baseline_mwh, window.prices.day_ahead.row(t));
  }
  // Cars that are away count as full, so the energy has not changed if as much is lacking as at
  // first.
  const double first_lack_mwh =
      units * (unit_.store.steps.front().high_mwh - boundary_mwh_.front());
  value_stored_energy(store, Mwh(store.steps.back().high_mwh - first_lack_mwh), window.mean_price);
  fleet.add(std::move(store));
}

}  // namespace derfolio
