#include "derfolio/model/problem.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

void visit_plant(auto visit, Generator& plant, const auto&... other) {
  visit(plant.fuel_eur_per_mwh, other.fuel_eur_per_mwh...);
  visit(plant.band, other.band...);
  if (auto& heat = plant.heat) {
    visit(heat->demand_mw, other.heat.value().demand_mw...);
    visit(heat->boiler_eur_per_mwh, other.heat.value().boiler_eur_per_mwh...);
  }
  if (auto& solar = plant.solar) visit(solar->heat_mw, other.solar.value().heat_mw...);
}

void visit_devices(auto visit, Devices& own, const auto&... other) {
  visit(own.output_mw, other.output_mw...);
  visit(own.bid_low_mw, other.bid_low_mw...);
  visit(own.bid_high_mw, other.bid_high_mw...);
  visit(own.bid_is_tied, other.bid_is_tied...);
  for (std::size_t i = 0; i < own.curtailments.size(); ++i)
    visit(own.curtailments[i].limit_mw, other.curtailments[i].limit_mw...);
  for (std::size_t i = 0; i < own.generators.size(); ++i)
    visit_plant(visit, own.generators[i], other.generators[i]...);
  for (std::size_t i = 0; i < own.stores.size(); ++i)
    visit(own.stores[i].steps, other.stores[i].steps...);
  for (std::size_t i = 0; i < own.meters.size(); ++i) {
    visit(own.meters[i].load_mw, other.meters[i].load_mw...);
    visit(own.meters[i].pv_mw, other.meters[i].pv_mw...);
    visit(own.meters[i].buy_eur_per_mwh, other.meters[i].buy_eur_per_mwh...);
    visit(own.meters[i].sell_eur_per_mwh, other.meters[i].sell_eur_per_mwh...);
    visit(own.meters[i].crossing_mw, other.meters[i].crossing_mw...);
  }
  for (std::size_t i = 0; i < own.demands.size(); ++i) {
    visit(own.demands[i].tariff_eur_per_mwh, other.demands[i].tariff_eur_per_mwh...);
    for (std::size_t p = 0; p < own.demands[i].profiles.size(); ++p)
      visit(own.demands[i].profiles[p].load_mw, other.demands[i].profiles[p].load_mw...);
  }
}

/// Calls `visit` with each series by step that a solver reads, beside the same of any other
/// problem.
void visit_series(auto visit, Problem& own, const auto&... other) {
  visit(own.prices.day_ahead, other.prices.day_ahead...);
  visit(own.prices.surplus, other.prices.surplus...);
  visit(own.prices.shortfall, other.prices.shortfall...);
  visit_devices(visit, own.fleet, other.fleet...);
  for (std::size_t p = 0; p < own.capacity.size(); ++p) {
    using Market = CapacityProduct;
    for (const auto series : {&Market::price_eur_per_mw_hour, &Market::energy_eur_per_mwh,
                              &Market::called_up, &Market::called_down})
      visit(own.capacity[p].*series, other.capacity[p].*series...);
    visit(own.capacity[p].starts_block, other.capacity[p].starts_block...);
    visit(own.capacity[p].sold_mw, other.capacity[p].sold_mw...);
  }
  for (std::size_t a = 0; a < own.reserve.auctions.size(); ++a) {
    using Auction = ReserveTerms::Auction;
    for (const auto series : {&Auction::price_eur_per_mwh, &Auction::capacity_eur_per_mw_hour,
                              &Auction::penalty_eur_per_mwh, &Auction::volume_mw})
      visit(own.reserve.auctions[a].*series, other.reserve.auctions[a].*series...);
    visit(own.reserve.auctions[a].activation, other.reserve.auctions[a].activation...);
    if (auto& sold = own.sold)
      visit(sold->reserve[a].accepted_mw, other.sold.value().reserve[a].accepted_mw...);
  }
}

void extend(Matrix& table, const Matrix& later) {
  Matrix both(table.rows() + later.rows(), table.cols());
  std::ranges::copy(later.values(), std::ranges::copy(table.values(), both.values().begin()).out);
  table = std::move(both);
}

template <class Item>
void extend(std::vector<Item>& series, const std::vector<Item>& later) {
  series.insert(series.end(), later.begin(), later.end());
}

/// A day that is cut short needs its share of the energy, and pays its share of the price.
void shorten(Demand& demand, std::size_t steps) {
  for (Demand::Profile& profile : demand.profiles) {
    const double whole = sum(profile.load_mw);
    const double share = whole > 0 ? sum(std::span(profile.load_mw).first(steps)) / whole : 1;
    profile.min_mwh *= share;
    profile.price_eur *= share;
  }
}

}  // namespace

PlantState Problem::start_of_plant(std::size_t generator) const {
  return start ? start->plants[generator] : State(fleet).plants[generator];
}

EndCondition Problem::end(std::size_t store) const {
  const Mwh planned(fleet.stores[store].end_mwh);
  return ends.empty() ? EndCondition{{planned, planned}} : ends[store];
}

bool Problem::needs_cbc() const {
  for (std::size_t i = 0; start && i < fleet.stores.size(); ++i) {
    const auto levels = start->level_mwh.row(i);
    if (std::ranges::adjacent_find(levels, std::not_equal_to()) != levels.end()) return true;
  }
  for (const CapacityProduct& product : capacity) {
    for (std::size_t t = 0; t < steps(); ++t) {
      const auto of_plants = product.sold_mw.row(t).subspan(fleet.stores.size());
      if (std::ranges::any_of(of_plants, [](double mw) { return mw != 0; })) return true;
    }
  }
  const bool lack_could_pay =
      elastic && std::ranges::max(prices.shortfall.values()) >= prices.unserved_eur_per_mwh;
  return !reserve.auctions.empty() || !fleet.meters.empty() || !fleet.demands.empty() ||
         !grid.empty() || past || lack_could_pay ||
         !std::ranges::all_of(fleet.generators, &Generator::is_plain);
}

void Problem::hold(Position position) {
  for (std::size_t t = 0; t < steps(); ++t)
    fleet.bid_low_mw[t] = fleet.bid_high_mw[t] = position.energy(t).value();
  for (std::size_t i = 0; i < fleet.demands.size(); ++i)
    fleet.demands[i].chosen = position.profiles.at(i);
  fleet.bid_is_tied.clear();
  hold_capacity(position.capacity);
  risk.beta = 0;  // Once the position stands, each scenario simply does its best.
  sold = std::move(position);
}

void Problem::hold_capacity(std::span<const CapacityAward> awards, std::size_t first) {
  for (std::size_t p = 0; p < awards.size(); ++p) {
    const auto& [paid, mw] = awards[p];
    for (std::size_t t = 0; t < std::min(paid.size(), steps() - first); ++t) {
      if (std::isnan(paid[t])) continue;
      capacity[p].price_eur_per_mw_hour[first + t] = paid[t];
      std::ranges::copy(mw.row(t), capacity[p].sold_mw.row(first + t).begin());
    }
  }
}

// Offers that count on an export which then fails must not make a schedule impossible.
GridLimit Problem::free_limit(std::size_t step) const {
  GridLimit left = limit.value();
  for (std::size_t i = 0; i < providers() && !capacity.empty(); ++i) {
    const Readiness ready = sold_readiness(capacity, i, step);
    left.export_mw = std::max(0.0, left.export_mw - ready.up_mw);
    left.import_mw = std::max(0.0, left.import_mw - ready.down_mw);
  }
  return left;
}

Problem Problem::during(StepRange part) const {
  Problem cut = *this;
  cut.sold.reset();
  const double share = static_cast<double>(part.count) / static_cast<double>(steps());
  for (double& eur : cut.fleet.margins_eur) eur *= share;
  for (double& eur : cut.fleet.reimbursements_eur) eur *= share;
  for (Demand& demand : cut.fleet.demands) shorten(demand, part.end());
  visit_series(
      [&](auto& series) {
        if (!series.empty()) series = part.of(series);
      },
      cut);
  if (sold) cut.sold = sold->during(part);
  for (std::size_t i = 0; Store & store : cut.fleet.stores) {
    store.levels_before = fleet.stores[i++].levels_after(part.first);
    store.stored_energy.reset();
    if (part.end() == steps()) continue;
    store.end_mwh = std::lerp(store.steps.back().low_mwh, store.steps.back().high_mwh, store.edge);
  }
  return cut;
}

void Problem::append(const Problem& later) {
  for (std::size_t i = 0; i < fleet.demands.size(); ++i) {
    Demand& demand = fleet.demands[i];
    demand.midnights.push_back(steps());
    for (std::size_t p = 0; p < demand.profiles.size(); ++p) {
      const Demand::Profile& next = later.fleet.demands[i].profiles[p];
      demand.profiles[p].price_eur += next.price_eur;
      demand.profiles[p].later_min_mwh.push_back(next.min_mwh);
    }
  }
  visit_series([](auto& series, const auto& more) { extend(series, more); }, *this, later);
  add_scaled(fleet.margins_eur, 1, later.fleet.margins_eur);
  add_scaled(fleet.reimbursements_eur, 1, later.fleet.reimbursements_eur);
  for (std::size_t i = 0; i < fleet.stores.size(); ++i)
    fleet.stores[i].end_mwh = later.fleet.stores[i].end_mwh;
}

}  // namespace derfolio
