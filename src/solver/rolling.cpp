#include "derfolio/solver/rolling.hpp"

#include <algorithm>
#include <limits>

namespace derfolio {
namespace {

/// Cuts tables by step down to one stretch.
struct Cut {
  StepRange steps;

  void operator()(Matrix& table) const {
    Matrix part(steps.count, table.cols());
    std::ranges::copy(table.row(steps.first, steps.count), part.values().begin());
    table = std::move(part);
  }
  template <class Item>
  void operator()(std::vector<Item>& series) const {
    if (!series.empty()) series = steps.of(series);
  }
  void all(auto&... tables) const { ((*this)(tables), ...); }
};

/// The levels after a step from which a store can still end the window as it must.
Store::OpenEnd viable_levels(const Store& store, std::size_t step, double dt) {
  Store::OpenEnd end = store.open_end.value_or(Store::OpenEnd{store.end_mwh, store.end_mwh});
  for (std::size_t t = store.steps.size() - 1; t > step; --t) {
    const Store::Step& next = store.steps[t];
    const double most_in = dt * next.charge_efficiency * next.charge_limit_mw;
    const double most_out = dt * next.discharge_limit_mw / store.discharge_efficiency;
    end.low_mwh =
        std::max(store.steps[t - 1].low_mwh, (end.low_mwh + next.draw_mwh - most_in) / store.keep);
    end.high_mwh = std::min(store.steps[t - 1].high_mwh,
                            (end.high_mwh + next.draw_mwh + most_out) / store.keep);
  }
  return end;
}

Problem stretch_of(Problem problem, StepRange steps, const Schedule& so_far) {
  const Cut cut{steps};
  Devices& fleet = problem.fleet;
  const double share = static_cast<double>(steps.count) / static_cast<double>(problem.steps());
  for (double& eur : fleet.margins_eur) eur *= share;
  for (double& eur : fleet.reimbursements_eur) eur *= share;
  cut.all(problem.prices.day_ahead, problem.prices.surplus, problem.prices.shortfall);
  cut.all(fleet.output_mw, fleet.bid_low_mw, fleet.bid_high_mw);
  for (Curtailment& sites : fleet.curtailments) cut(sites.limit_mw);
  for (Generator& plant : fleet.generators) cut(plant.fuel_eur_per_mwh);
  for (Meter& meter : fleet.meters)
    cut.all(meter.load_mw, meter.pv_mw, meter.buy_eur_per_mwh, meter.sell_eur_per_mwh);
  for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
    Store& store = fleet.stores[i];
    store.open_end = viable_levels(store, steps.end() - 1, problem.prices.step_hours);
    cut(store.steps);
    if (steps.first == 0) continue;
    const auto levels = so_far.stores[i].level_mwh.row(steps.first - 1);
    store.carried_mwh.assign(levels.begin(), levels.end());
  }
  for (ReserveTerms::Auction& auction : problem.reserve.auctions) {
    cut.all(auction.price_eur_per_mwh, auction.capacity_eur_per_mw_hour,
            auction.penalty_eur_per_mwh, auction.volume_mw, auction.activation);
  }
  if (auto& pledges = problem.pledges) {
    for (auto& offers : pledges->offers_mw) cut(offers);
  }
  return problem;
}

/// Every table of a schedule that a solver fills, as values in order of time.
std::vector<std::span<double>> tables_of(Schedule& schedule) {
  std::vector<std::span<double>> tables{schedule.bid_mw};
  const auto add = [&](auto&... each) { (tables.push_back(each.values()), ...); };
  for (Matrix& table : schedule.curtailed_mw) add(table);
  for (Matrix& table : schedule.generated_mw) add(table);
  for (StoreDispatch& store : schedule.stores)
    add(store.charge_mw, store.discharge_mw, store.level_mwh);
  for (MeterDispatch& meter : schedule.meters) add(meter.bought_mw, meter.sold_mw);
  for (ReserveTrade& trade : schedule.reserve) {
    add(trade.offered_mw, trade.accepted_mw, trade.called_mw);
    for (Matrix& table : trade.store_mw) add(table);
    for (Matrix& table : trade.generator_mw) add(table);
  }
  return tables;
}

}  // namespace

void open_ends(Devices& fleet, double stored_eur_per_mwh) {
  for (Store& store : fleet.stores) {
    const Store::Step& last = store.steps.back();
    if (!store.has_demand) store.open_end = {last.low_mwh, last.high_mwh, stored_eur_per_mwh};
  }
}

WindowSolution solve_rolling(const Problem& problem, std::span<const StepRange> stretches,
                             const SolverSettings& settings, const Monitor& monitor) {
  constexpr double unknown = std::numeric_limits<double>::infinity();
  WindowSolution whole{
      .schedule = Schedule(problem), .relaxed_bound_eur = unknown, .bound_eur = unknown};
  const auto tables = tables_of(whole.schedule);
  for (const StepRange& steps : stretches) {
    WindowSolution part = solve(stretch_of(problem, steps, whole.schedule), settings, monitor);
    const auto found = tables_of(part.schedule);
    for (std::size_t i = 0; i < tables.size(); ++i) {
      std::ranges::copy(
          found[i], tables[i].subspan(tables[i].size() / problem.steps() * steps.first).begin());
    }
    whole.schedule.relaxed = part.schedule.relaxed;
    whole.fell_back = whole.fell_back || part.fell_back;
    whole.hit_node_limit = whole.hit_node_limit || part.hit_node_limit;
  }
  settle(problem, whole.schedule);
  return whole;
}

}  // namespace derfolio
