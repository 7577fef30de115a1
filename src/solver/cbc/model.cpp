#include "solver/cbc/model.hpp"

#include <fmt/format.h>

#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {

Model::Model(const Problem& problem, const Schedule* sketch, WindowLp::Generators generators)
    : sketch_(sketch),
      lp_(problem, {}, generators),
      formulation_(lp_),
      result_(past_steps() > 0 ? *problem.past.value().schedule : Schedule(problem)) {
  if (generators == WindowLp::Generators::levels) formulation_.add_integers();
  turns_ = formulation_.turns();
  stages_ = formulation_.stages();
  for (std::size_t s = 0; s < problem.scenarios(); ++s) {
    for (std::size_t t = 0; t < problem.steps(); ++t) cells_.push_back({t, s});
  }
  for (std::size_t j = 0; j < lp_.arcs().size(); ++j) {
    const WindowLp::Arc& arc = lp_.arcs()[j];
    arcs_.emplace(std::tuple(arc.role, arc.owner, arc.step), j);
  }
  add_meters(*this, add_offers(*this));
  add_assets();
  if (!problem.grid.empty()) add_power_flow(*this);
  keep_past_flows();
}

void Model::add_assets() {
  const Devices& fleet = problem().fleet;
  for (std::size_t i = 0; i < fleet.generators.size(); ++i) {
    const Generator& plant = fleet.generators[i];
    if (plant.heat) add_heat_supply(*this, i);
    if (!plant.commitment) {
      add_plant_headroom(*this, i, nullptr);
      continue;
    }
    const Switching switching = add_commitment(*this, i);
    add_plant_headroom(*this, i, &switching);
    if (plant.solar) add_solar_field(*this, i, switching);
  }
  for (std::size_t i = 0; i < fleet.demands.size(); ++i) add_demand(*this, i);
  for (std::size_t i = 0; problem().elastic && problem().needs_cbc() && i < fleet.stores.size();
       ++i) {
    const Store& store = fleet.stores[i];
    for (const Cell cell : cells_)
      supply(store.bus, cell,
             lack(Need::power, store.name, cell, flow(WindowLp::Role::charge, i, cell)));
  }
}

void Model::keep_past_flows() {
  using enum WindowLp::Role;
  for (const Cell cell : cells_) {
    if (cell.t >= past_steps()) continue;
    const auto keep = [&](WindowLp::Role role, std::size_t owner, const Matrix& table) {
      equate(flow(role, owner, cell), table(cell.t, cell.s));
    };
    for (std::size_t i = 0; i < result_.curtailed_mw.size(); ++i)
      keep(curtail, i, result_.curtailed_mw[i]);
    for (std::size_t i = 0; i < result_.generated_mw.size(); ++i)
      keep(generate, i, result_.generated_mw[i]);
    for (std::size_t i = 0; i < result_.stores.size(); ++i) {
      keep(charge, i, result_.stores[i].charge_mw);
      keep(discharge, i, result_.stores[i].discharge_mw);
    }
  }
}

std::vector<std::string> Model::variable_names() const {
  std::vector<std::string> names = formulation_.variable_names();
  for (const auto& [kind, owner, cell] : labels_) {
    names.push_back(fmt::format("{}{}_t{}_s{}_{}", kind, owner, cell.t, cell.s + 1, names.size()));
  }
  return names;
}

Schedule Model::schedule(std::span<const double> values) {
  for (const auto& [expression, place] : reports_) *place = expression.at(values);
  Schedule flows = formulation_.schedule(values);
  Schedule schedule = result_;
  schedule.bid_mw = std::move(flows.bid_mw);
  schedule.curtailed_mw = std::move(flows.curtailed_mw);
  schedule.generated_mw = std::move(flows.generated_mw);
  schedule.stores = std::move(flows.stores);
  schedule.capacity = std::move(flows.capacity);
  settle(problem(), schedule);
  return schedule;
}

Expression Model::flow(WindowLp::Role role, std::size_t owner, Cell cell) const {
  Expression total;
  const auto [first, last] = arcs_.equal_range({role, owner, cell.t});
  for (auto arc = first; arc != last; ++arc) {
    total += std::abs(lp_.arcs()[arc->second].first.value) *
             Expression::of(formulation_.flow(arc->second, cell.s));
  }
  return total;
}

Expression Model::level_mwh(std::size_t store, Cell cell) const {
  return lp_.floor_level(store, cell.t) + flow(WindowLp::Role::level, store, cell);
}

Expression Model::store_mw(std::size_t store, Cell cell) const {
  return flow(WindowLp::Role::discharge, store, cell) - flow(WindowLp::Role::charge, store, cell);
}

Expression Model::offered(std::size_t provider, std::size_t step, double Readiness::*part) const {
  Expression total = sold_readiness(problem().capacity, provider, step).*part;
  for (std::size_t o = 0; const WindowLp::Offer& offer : lp_.offers()) {
    if (offer.provider == provider && offer.steps.first <= step && step < offer.steps.end()) {
      Readiness per_mw;
      per_mw.add(problem().capacity[offer.product], step, 1);
      total += per_mw.*part * Expression::of(formulation_.offer(o));
    }
    ++o;
  }
  return total;
}

Expression Model::variable(const Label& label, double low, double high) {
  labels_.push_back(label);
  turns_.emplace_back();
  stages_.scenario_of.emplace_back(label.cell.s);
  return Expression::of(formulation_.program().add_variable({.low = low, .high = high}));
}

Expression Model::binary(const Label& label, Rank rank) {
  Expression choice = variable(label, 0, 1);
  formulation_.program().variables.back().integer = true;
  if (rank == Rank::first_stage) stages_.scenario_of.back().reset();
  const bool eager = rank == Rank::start;
  turns_.back() = {rank, eager ? label.cell.t : label.cell.s, eager};
  return choice;
}

void Model::within(double low, const Expression& expression, double high) {
  const bool holds_anyway =
      expression.terms.empty() && low <= expression.constant && expression.constant <= high;
  if (holds_anyway) return;
  milp::Program& program = formulation_.program();
  add_to_row(program, program.add_row({low, high}), expression);
}

void Model::at_most(const Expression& less, const Expression& more) {
  within(0, more - less, milp::infinity);
}

void Model::equate(const Expression& left, const Expression& right) { within(0, left - right, 0); }

void Model::either(const Label& label, const std::pair<Expression, double>& one,
                   const std::pair<Expression, double>& other) {
  if (one.second <= 0 || other.second <= 0) return;
  const Expression first = binary(label, Rank::direction);
  at_most(one.first, one.second * first);
  at_most(other.first, other.second * (1 - first));
}

void Model::feed_in(Cell cell, const Expression& mw) {
  add_to_row(formulation_.program(), formulation_.row(cell.t, cell.s), mw);
}

void Model::supply(std::size_t bus, Cell cell, const Expression& mw) {
  feed_in(cell, mw);
  supplied_[{bus, cell.t, cell.s}] += mw;
}

Expression Model::supplied_mw(std::size_t bus, Cell cell) const {
  const auto found = supplied_.find({bus, cell.t, cell.s});
  return found != supplied_.end() ? found->second : Expression();
}

Expression Model::lack(Need need, const std::string& name, Cell cell,
                       const std::optional<Expression>& most_mw) {
  if (!problem().elastic) return {};
  Expression mw = variable({"lack", lacks_.size(), cell});
  lacks_.push_back({need, name, cell, mw.terms.front().variable});
  if (most_mw) at_most(mw, *most_mw);
  earn(cell.s, -step_hours() * problem().prices.unserved_eur_per_mwh * mw);
  return mw;
}

void Model::report(const Expression& expression, Matrix& table, Cell cell) {
  if (cell.t < past_steps()) equate(expression, table(cell.t, cell.s));
  report(expression, table(cell.t, cell.s));
}

void Model::report(const Expression& expression, double& place) {
  reports_.emplace_back(expression, &place);
}

}  // namespace derfolio::cbc
