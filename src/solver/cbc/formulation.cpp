// The blend of mean and CVaR is linear in a threshold and each scenario's profit below it
// (Rockafellar and Uryasev, "Optimization of Conditional Value-at-Risk"):
//
//     maximise  (1 - beta) mean(profit) + beta (threshold - mean(below) / (1 - alpha))
//     with      profit[s] + below[s] >= threshold
//
// Variables: the bids, the threshold, a constant 1, then per scenario its arcs and `below`, then
// the offers. Rows: per scenario the network's rows, then the profit row. The limits follow, each
// by scenario.
#include "solver/cbc/formulation.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace derfolio::cbc {
namespace {

using Role = WindowLp::Role;

constexpr double integer_tolerance = 1e-5;

/// One scenario is its own tail. Its profit row, which is dense and slows the simplex, stays empty.
Risk risk_of(const Problem& problem) {
  return problem.scenarios() > 1 ? problem.risk : Risk{.beta = 0};
}

Risk::Weights scenario_weights(const Problem& problem) {
  return risk_of(problem).weights(1 / static_cast<double>(problem.scenarios()));
}

}  // namespace

Formulation::Formulation(const WindowLp& lp) : lp_(&lp) {
  const Problem& problem = lp.problem();
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    program_.add_variable(
        {.low = problem.fleet.bid_low_mw[t], .high = problem.fleet.bid_high_mw[t]});
  }
  program_.add_variable({.low = -milp::infinity, .gain = risk_of(problem).beta});
  program_.add_variable({.low = 1, .high = 1});
  for (std::size_t s = 0; s < problem.scenarios(); ++s) add_scenario(s);
  add_offers();
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    if (problem.fleet.is_tied(t))
      add_to_row(program_, program_.add_row({0, 0}),
                 milp::Expression::of(t) - milp::Expression::of(t - 1));
  }
}

void Formulation::add_offers() {
  const std::size_t scenarios = lp_->problem().scenarios();
  for (const WindowLp::Offer& one : lp_->offers()) {
    const std::size_t variable = program_.add_variable({.high = one.most_mw});
    for (std::size_t s = 0; s < scenarios; ++s) {
      earn(s, variable, one.profit_eur_per_mw);
      for (const auto& [level_row, value] : one.levels)
        program_.set(row(level_row, s), variable, value);
    }
  }
  for (const WindowLp::Limit& limit : lp_->limits()) {
    const auto arcs = lp_->arcs_of(limit);
    for (std::size_t s = 0; s < scenarios; ++s) {
      const std::size_t at_most = program_.add_row({.high = limit.bound});
      for (const auto& [arc, value] : arcs) program_.set(at_most, flow(arc, s), limit.sign * value);
      for (const auto& [index, value] : limit.terms) program_.set(at_most, offer(index), value);
    }
  }
}

void Formulation::add_scenario(std::size_t s) {
  const Problem& problem = lp_->problem();
  for (std::size_t i = 0; i < lp_->rows(); ++i) {
    program_.add_row({.low = lp_->right_sides(i)[s], .high = lp_->right_sides(i)[s]});
  }
  const std::size_t profit_row = program_.add_row({.low = -lp_->fixed_profits()[s]});
  const Risk::Weights weights = scenario_weights(problem);
  program_.variables[threshold() + 1].gain += weights.least * lp_->fixed_profits()[s];

  for (std::size_t t = 0; t < problem.steps(); ++t) {
    program_.set(row(lp_->market_row(t), s), t, -1);
    earn(s, t, problem.prices.step_hours * problem.prices.day_ahead(t, s));
  }
  for (std::size_t j = 0; j < lp_->arcs().size(); ++j) {
    const WindowLp::Arc& arc = lp_->arcs()[j];
    const std::size_t variable = program_.add_variable({.high = lp_->capacities(j)[s]});
    program_.set(row(arc.first.row, s), variable, arc.first.value);
    if (arc.second) program_.set(row(arc.second->row, s), variable, arc.second->value);
    earn(s, variable, lp_->profits(j)[s]);
  }
  program_.set(profit_row, threshold(), -1);
  program_.set(profit_row, program_.add_variable({.gain = weights.least - weights.most}), 1);
}

void Formulation::earn(std::size_t s, std::size_t variable, double eur) {
  if (lp_->problem().scenarios() > 1) program_.set(row(lp_->rows(), s), variable, eur);
  program_.variables[variable].gain += scenario_weights(lp_->problem()).least * eur;
}

void Formulation::earn(std::size_t s, const milp::Expression& eur) {
  earn(s, threshold() + 1, eur.constant);
  for (const auto& [variable, factor] : eur.terms) earn(s, variable, factor);
}

void Formulation::add_integers() {
  const auto& arcs = lp_->arcs();
  const auto& generators = lp_->problem().fleet.generators;
  const auto follows = [&](std::size_t j, Role earlier) {
    return j > 0 && arcs[j - 1].role == earlier && arcs[j - 1].owner == arcs[j].owner &&
           arcs[j - 1].step == arcs[j].step;
  };
  for (std::size_t s = 0; s < lp_->problem().scenarios(); ++s) {
    for (std::size_t j = 0; j < arcs.size(); ++j) {
      if (arcs[j].role == Role::discharge && follows(j, Role::charge)) add_switch(j - 1, s);
      if (arcs[j].role != Role::generate || generators[arcs[j].owner].stepless) continue;
      program_.variables[flow(j, s)].integer = true;
      if (!follows(j, Role::generate)) continue;
      const std::size_t in_order = program_.add_row({.high = 0});
      program_.set(in_order, flow(j, s), 1);
      program_.set(in_order, flow(j - 1, s), -1);
    }
  }
}

void Formulation::add_switch(std::size_t charge_arc, std::size_t s) {
  const std::size_t charging = program_.add_variable({.high = 1, .integer = true});
  switches_.push_back({.variable = charging, .charge_arc = charge_arc, .scenario = s});

  const std::size_t charge_row = program_.add_row({.high = 0});
  program_.set(charge_row, flow(charge_arc, s), 1);
  program_.set(charge_row, charging, -lp_->capacities(charge_arc)[s]);

  const double discharge_limit = lp_->capacities(charge_arc + 1)[s];
  const std::size_t discharge_row = program_.add_row({.high = discharge_limit});
  program_.set(discharge_row, flow(charge_arc + 1, s), 1);
  program_.set(discharge_row, charging, discharge_limit);
}

std::vector<std::string> Formulation::variable_names() const {
  constexpr std::array roles{"curtail",   "surplus", "shortfall", "generate", "charge",
                             "discharge", "level",   "exchange",  "lack"};
  std::vector<std::string> names;
  for (std::size_t t = 0; t < threshold(); ++t) names.push_back(fmt::format("bid_t{}", t));
  names.emplace_back("threshold");
  names.emplace_back("constant");
  for (std::size_t s = 0; s < lp_->problem().scenarios(); ++s) {
    for (std::size_t j = 0; j < lp_->arcs().size(); ++j) {
      const WindowLp::Arc& arc = lp_->arcs()[j];
      names.push_back(fmt::format("{}{}_t{}_s{}_{}", roles.at(static_cast<std::size_t>(arc.role)),
                                  arc.owner, arc.step, s + 1, j));
    }
    names.push_back(fmt::format("below_s{}", s + 1));
  }
  for (const WindowLp::Offer& one : lp_->offers())
    names.push_back(fmt::format("offer{}_by{}_t{}", one.product, one.provider, one.steps.first));
  for (const Switch& toggle : switches_) {
    names.push_back("may_" + names[flow(toggle.charge_arc, toggle.scenario)]);
  }
  return names;
}

std::vector<milp::Turn> Formulation::turns() const {
  std::vector<milp::Turn> turns(program_.variables.size());
  for (std::size_t s = 0; s < lp_->problem().scenarios(); ++s) {
    for (std::size_t j = 0; j < lp_->arcs().size(); ++j) turns[flow(j, s)] = {Rank::level, s};
  }
  for (const Switch& toggle : switches_)
    turns[toggle.variable] = {Rank::direction, toggle.scenario};
  return turns;
}

milp::Stages Formulation::stages() const {
  milp::Stages stages{.scenarios = lp_->problem().scenarios()};
  stages.scenario_of.resize(program_.variables.size());
  for (std::size_t s = 0; s < stages.scenarios; ++s) {
    std::fill_n(&stages.scenario_of[flow(0, s)], lp_->arcs().size() + 1, s);
    stages.risk_rows.push_back(row(lp_->rows(), s));
  }
  for (const Switch& toggle : switches_) stages.scenario_of[toggle.variable] = toggle.scenario;
  return stages;
}

std::vector<double> Formulation::integers_of(const Schedule& schedule) const {
  const auto& arcs = lp_->arcs();
  std::vector<double> values(program_.variables.size());
  std::vector<Matrix> unassigned = schedule.generated_mw;
  for (std::size_t j = 0; j < arcs.size(); ++j) {
    if (arcs[j].role != Role::generate) continue;
    for (std::size_t s = 0; s < lp_->problem().scenarios(); ++s) {
      double& power = unassigned[arcs[j].owner](arcs[j].step, s);
      values[flow(j, s)] = power > arcs[j].first.value / 2 ? 1 : 0;
      power -= arcs[j].first.value;
    }
  }
  for (const Switch& toggle : switches_) {
    const WindowLp::Arc& arc = arcs[toggle.charge_arc];
    const double discharge = schedule.stores[arc.owner].discharge_mw(arc.step, toggle.scenario);
    values[toggle.variable] = discharge > 0 ? 0 : 1;
  }
  return values;
}

Schedule Formulation::schedule(std::span<const double> values) const {
  Matrix flows(lp_->arcs().size(), lp_->problem().scenarios());
  for (std::size_t j = 0; j < flows.rows(); ++j) {
    for (std::size_t s = 0; s < flows.cols(); ++s) {
      const double value = values[flow(j, s)];
      const bool whole = program_.variables[flow(j, s)].integer &&
                         std::abs(value - std::round(value)) < integer_tolerance;
      flows(j, s) = whole ? std::round(value) : value;
    }
  }
  const auto bids = values.first(threshold());
  return lp_->schedule({bids.begin(), bids.end()}, values.subspan(offer(0), lp_->offers().size()),
                       flows);
}

Relaxation Formulation::relaxation(const milp::Solution& solution) const {
  const Problem& problem = lp_->problem();
  Relaxation result(*lp_);
  result.schedule = schedule(solution.values);
  result.bound_eur = solution.bound;
  // More energy or profit lowers a row's right side.
  for (std::size_t s = 0; s < problem.scenarios(); ++s) {
    for (std::size_t i = 0; i < lp_->rows(); ++i) result.duals(i)[s] = -solution.duals[row(i, s)];
    for (std::size_t i = 0; i < lp_->limits().size(); ++i)
      result.shadow_prices.limit_duals(i, s) =
          solution.duals[row(0, problem.scenarios()) + i * problem.scenarios() + s];
    result.shadow_prices.weights[s] =
        scenario_weights(problem).least - solution.duals[row(lp_->rows(), s)];
  }
  return result;
}

std::size_t Formulation::threshold() const { return lp_->problem().steps(); }

std::size_t Formulation::flow(std::size_t arc, std::size_t s) const {
  return threshold() + 2 + s * (lp_->arcs().size() + 1) + arc;
}

std::size_t Formulation::offer(std::size_t index) const {
  return flow(index, lp_->problem().scenarios());
}

std::size_t Formulation::row(std::size_t network_row, std::size_t s) const {
  return s * (lp_->rows() + 1) + network_row;
}

}  // namespace derfolio::cbc
