#include "simulate/grid_protection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/milp/expression.hpp"
#include "simulate/deliver_plants.hpp"

namespace derfolio {

GridProtection::GridProtection(Plan& plan)
    : truth_(&plan.window),
      schedule_(&plan.schedule),
      shift_factors_(truth_->grid.shift_factors()),
      islands_(truth_->grid.islands()) {}

// With every device at rest nothing flows, so there is always a way. A plant that falls to its next
// level may overshoot, and take another round.
void GridProtection::keep_limits(Cell cell) {
  const auto& plants = truth_->fleet.generators;
  const std::size_t most_rounds = 2 + limits::chp_levels * plants.size();
  for (std::size_t round = 0; round < most_rounds; ++round) {
    add_up_injections(cell);
    if (truth_->limit ? fits_limit() : fits_network(cell)) return;
    truth_->limit ? relieve_limit(cell) : relieve_network(cell);
    for (std::size_t i = 0; i < plants.size() && !schedule_->relaxed; ++i) {
      double& power = cell.of(schedule_->generated_mw[i]);
      power = running_power(plants[i], Mw(power)).value();
    }
  }
}

void GridProtection::add_up_injections(Cell cell) {
  const Devices& devices = truth_->fleet;
  const Schedule& schedule = *schedule_;
  injections_mw_.assign(std::max<std::size_t>(1, islands_.size()), 0);
  const auto at = [&](std::size_t bus) -> double& {
    return injections_mw_[islands_.empty() ? 0 : bus];
  };
  for (std::size_t i = 0; i < devices.curtailments.size(); ++i) {
    const Curtailment& sites = devices.curtailments[i];
    at(sites.bus) += cell.of(sites.limit_mw) - cell.of(schedule.curtailed_mw[i]);
  }
  for (std::size_t i = 0; i < devices.generators.size(); ++i)
    at(devices.generators[i].bus) += cell.of(schedule.generated_mw[i]);
  for (std::size_t i = 0; i < devices.stores.size(); ++i)
    at(devices.stores[i].bus) +=
        cell.of(schedule.stores[i].discharge_mw) - cell.of(schedule.stores[i].charge_mw);
  for (std::size_t i = 0; i < devices.demands.size(); ++i)
    at(devices.demands[i].bus) -= cell.of(schedule.demands[i].load_mw);
}

std::vector<GridProtection::Relief> GridProtection::reliefs(Cell cell) const {
  const Devices& devices = truth_->fleet;
  std::vector<Relief> all;
  const auto back_off = [&](std::size_t bus, Matrix& table, double feeds_in) {
    all.push_back({bus, &cell.of(table), -cell.of(table), feeds_in});
  };
  std::vector<std::size_t> by_margin(devices.curtailments.size());
  std::iota(by_margin.begin(), by_margin.end(), 0);
  std::ranges::stable_sort(
      by_margin, {}, [&](std::size_t i) { return devices.curtailments[i].margin_eur_per_mwh; });
  for (const std::size_t i : by_margin) {
    const Curtailment& sites = devices.curtailments[i];
    double& curtailed = cell.of(schedule_->curtailed_mw[i]);
    all.push_back({sites.bus, &curtailed, cell.of(sites.limit_mw) - curtailed, -1});
    back_off(sites.bus, schedule_->curtailed_mw[i], -1);
  }
  for (const bool pools : {false, true}) {
    for (std::size_t i = 0; i < devices.stores.size(); ++i) {
      if (devices.stores[i].has_demand != pools) continue;
      back_off(devices.stores[i].bus, schedule_->stores[i].discharge_mw, 1);
      back_off(devices.stores[i].bus, schedule_->stores[i].charge_mw, -1);
    }
  }
  for (std::size_t i = 0; i < devices.generators.size(); ++i)
    back_off(devices.generators[i].bus, schedule_->generated_mw[i], 1);
  for (std::size_t i = 0; i < devices.demands.size(); ++i) {
    back_off(devices.demands[i].bus, schedule_->demands[i].load_mw, -1);
    all.back().sheds = true;
  }
  std::erase_if(all, [](const Relief& relief) { return relief.room_mw == 0; });
  return all;
}

void GridProtection::apply(const Relief& relief, double share, Cell cell) {
  *relief.flow_mw += share * relief.room_mw;
  if (relief.sheds && share > 0) leave_unserved(*schedule_, cell, Mw(-share * relief.room_mw));
}

bool GridProtection::fits_limit() const {
  const GridLimit& limit = truth_->limit.value();
  return injections_mw_[0] <= limit.export_mw + solver_trace &&
         -injections_mw_[0] <= limit.import_mw + solver_trace;
}

void GridProtection::relieve_limit(Cell cell) {
  const GridLimit& limit = truth_->limit.value();
  double wanted_mw =
      std::clamp(injections_mw_[0], -limit.import_mw, limit.export_mw) - injections_mw_[0];
  for (const Relief& relief : reliefs(cell)) {
    const double effect_mw = relief.feeds_in * relief.room_mw;
    const double share = std::clamp(wanted_mw / effect_mw, 0.0, 1.0);
    apply(relief, share, cell);
    wanted_mw = share > 0 && share < 1 ? 0 : wanted_mw - share * effect_mw;
  }
}

bool GridProtection::fits_network(Cell cell) {
  const PowerGrid& grid = truth_->grid;
  const double trace = solver_trace * static_cast<double>(grid.buses.size() + 1);
  std::vector<double> net_mw = injections_mw_;
  for (std::size_t c = 0; c < grid.connections.size(); ++c)
    net_mw[grid.connections[c].bus] -= cell.of(schedule_->connection_mw[c]);
  std::vector<double> balances_mw(net_mw.size());
  for (std::size_t b = 0; b < net_mw.size(); ++b) balances_mw[islands_[b]] += net_mw[b];
  bool fits = std::ranges::all_of(balances_mw, [&](double mw) { return std::abs(mw) <= trace; });
  for (std::size_t l = 0; l < grid.lines.size(); ++l) {
    const double flow_mw = cell.of(schedule_->line_mw[l]) = dot(shift_factors_.row(l), net_mw);
    fits = fits && std::abs(flow_mw) <= grid.lines[l].limit_mw + trace;
  }
  return fits;
}

// The connections take up any change for free. Each relief costs more per MW than the one before.
void GridProtection::relieve_network(Cell cell) {
  using milp::Expression;
  const PowerGrid& grid = truth_->grid;
  const auto options = reliefs(cell);
  milp::Program program;
  std::vector<Expression> net_mw(injections_mw_.begin(), injections_mw_.end());
  for (const Relief& relief : options) {
    const double cost =
        std::abs(relief.room_mw) * static_cast<double>(program.variables.size() + 1);
    const std::size_t share =
        program.add_variable({.high = 1, .gain = relief.sheds ? -1e3 * cost : -cost});
    net_mw[relief.bus] += relief.feeds_in * relief.room_mw * Expression::of(share);
  }
  for (const auto& [name, bus, limit] : grid.connections)
    net_mw[bus] -= Expression::of(program.add_variable({-limit.import_mw, limit.export_mw}));
  std::vector<Expression> balances(net_mw.size());
  for (std::size_t b = 0; b < net_mw.size(); ++b) balances[islands_[b]] += net_mw[b];
  for (const Expression& balance : balances) add_to_row(program, program.add_row({0, 0}), balance);
  for (std::size_t l = 0; l < grid.lines.size(); ++l) {
    Expression flow;
    for (std::size_t b = 0; b < net_mw.size(); ++b) flow += shift_factors_(l, b) * net_mw[b];
    add_to_row(program, program.add_row({-grid.lines[l].limit_mw, grid.lines[l].limit_mw}), flow);
  }
  const auto solution = milp::solve_relaxation(program);
  if (!solution) throw RunError("CBC found no flows that keep the network's limits");
  for (std::size_t k = 0; k < options.size(); ++k)
    apply(options[k], std::clamp(solution->values[k], 0.0, 1.0), cell);
  for (std::size_t c = 0; c < grid.connections.size(); ++c)
    cell.of(schedule_->connection_mw[c]) = solution->values[options.size() + c];
}

}  // namespace derfolio
