#include "derfolio/model/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "core/eigen.hpp"

namespace derfolio {
namespace {

PlantDispatch idle_plant(const Generator& plant, const Matrix& zero) {
  PlantDispatch idle;
  if (plant.commitment) idle.on = idle.starts = idle.stops = zero;
  if (plant.heat) idle.heat_level_mwh = idle.boiler_mw = zero;
  if (plant.solar)
    idle.heat_level_mwh = idle.field_mw = idle.heat_charge_mw = idle.heat_discharge_mw = zero;
  return idle;
}

}  // namespace

Schedule::Schedule(const Problem& problem)
    : bid_mw(problem.steps()),
      surplus_mw(problem.steps(), problem.scenarios()),
      shortfall_mw(surplus_mw) {
  const Matrix& zero = surplus_mw;
  curtailed_mw.assign(problem.fleet.curtailments.size(), zero);
  generated_mw.assign(problem.fleet.generators.size(), zero);
  stores.assign(problem.fleet.stores.size(), {zero, zero, zero});
  meters.assign(problem.fleet.meters.size(), {zero, zero, zero});
  for (const auto& auction : problem.reserve.auctions)
    reserve.push_back(empty_trade(problem, auction));
  if (!std::ranges::all_of(problem.fleet.generators, &Generator::is_plain)) {
    for (const Generator& plant : problem.fleet.generators)
      plants.push_back(idle_plant(plant, zero));
  }
  for (const Demand& demand : problem.fleet.demands)
    demands.push_back({std::vector<double>(demand.profiles.size()), zero});
  for (const CapacityProduct& product : problem.capacity) {
    const Matrix none(problem.steps(), problem.providers());
    capacity.push_back({product.sold_mw, none, none});
    std::ranges::replace_if(
        capacity.back().held_mw.values(), [](double mw) { return std::isnan(mw); }, 0);
  }
  line_mw.assign(problem.grid.lines.size(), zero);
  connection_mw.assign(problem.grid.connections.size(), zero);
}

double Schedule::position_mw(std::size_t step) const {
  double mw = bid_mw[step];
  for (const Trade& trade : trades) mw += trade.sold_mw[step];
  return mw;
}

std::size_t DemandDispatch::chosen() const {
  return static_cast<std::size_t>(std::ranges::max_element(weights) - weights.begin());
}

ReserveTrade empty_trade(const Problem& problem, const ReserveTerms::Auction& auction) {
  const Matrix zero(problem.steps(), problem.scenarios());
  return {.product = auction.product,
          .price_eur_per_mwh = auction.price_eur_per_mwh,
          .offered_mw = zero,
          .accepted_mw = zero,
          .called_mw = zero,
          .capacity_eur_per_mw_hour = auction.capacity_eur_per_mw_hour,
          .penalty_eur_per_mwh = auction.penalty_eur_per_mwh,
          .undelivered_mw = zero,
          .store_mw = std::vector(problem.fleet.stores.size(), zero),
          .generator_mw = std::vector(problem.fleet.generators.size(), zero)};
}

void copy_setpoints(const Schedule& from, std::size_t step, Schedule& to, std::size_t to_step) {
  const auto copy = [&](const Matrix& source, Matrix& target) {
    if (!source.empty()) std::ranges::copy(source.row(step), target.row(to_step).begin());
  };
  const auto copy_all = [&](const std::vector<Matrix>& sources, std::vector<Matrix>& targets) {
    for (std::size_t i = 0; i < sources.size(); ++i) copy(sources[i], targets[i]);
  };
  const auto copy_each = [&](auto list, auto... tables) {
    for (std::size_t i = 0; i < (from.*list).size(); ++i)
      (copy((from.*list)[i].*tables, (to.*list)[i].*tables), ...);
  };
  copy_all(from.curtailed_mw, to.curtailed_mw);
  copy_all(from.generated_mw, to.generated_mw);
  copy_all(from.connection_mw, to.connection_mw);
  copy_each(&Schedule::stores, &StoreDispatch::charge_mw, &StoreDispatch::discharge_mw);
  copy_each(&Schedule::meters, &MeterDispatch::bought_mw, &MeterDispatch::sold_mw);
  copy_each(&Schedule::demands, &DemandDispatch::load_mw);
  copy_each(&Schedule::plants, &PlantDispatch::on, &PlantDispatch::starts, &PlantDispatch::stops,
            &PlantDispatch::boiler_mw, &PlantDispatch::heat_charge_mw,
            &PlantDispatch::heat_discharge_mw);
  copy_each(&Schedule::reserve, &ReserveTrade::accepted_mw);
  for (std::size_t a = 0; a < from.reserve.size(); ++a) {
    copy_all(from.reserve[a].store_mw, to.reserve[a].store_mw);
    copy_all(from.reserve[a].generator_mw, to.reserve[a].generator_mw);
  }
  to.relaxed = from.relaxed;
}

void settle(const Problem& problem, Schedule& schedule) {
  auto excess = as_matrix(schedule.surplus_mw).array();
  excess = (as_matrix(problem.fleet.output_mw).colwise() - as_vector(schedule.bid_mw)).array();
  for (const Matrix& curtailed : schedule.curtailed_mw) excess -= as_matrix(curtailed).array();
  for (const Matrix& generated : schedule.generated_mw) excess += as_matrix(generated).array();
  for (const StoreDispatch& store : schedule.stores) {
    excess += as_matrix(store.discharge_mw).array() - as_matrix(store.charge_mw).array();
  }
  for (const DemandDispatch& demand : schedule.demands) excess -= as_matrix(demand.load_mw).array();
  for (const Trade& trade : schedule.trades) excess.colwise() -= as_vector(trade.sold_mw).array();
  for (const ReserveTrade& trade : schedule.reserve) {
    excess -= products.at(trade.product).sign() * as_matrix(trade.called_mw).array();
  }
  for (std::size_t i = 0; i < schedule.meters.size(); ++i) {
    const Meter& meter = problem.fleet.meters[i];
    excess += (as_matrix(meter.pv_mw) - as_matrix(meter.load_mw) +
               as_matrix(schedule.meters[i].bought_mw) - as_matrix(schedule.meters[i].sold_mw))
                  .array();
  }
  as_matrix(schedule.shortfall_mw) = (-excess).max(0);
  excess = excess.max(0);
}

}  // namespace derfolio
