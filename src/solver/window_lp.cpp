#include "solver/window_lp.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

namespace derfolio {
namespace {

auto everywhere(double value) {
  return [value](std::size_t /*scenario*/) { return value; };
}

Matrix* flow_table(Schedule& schedule, const WindowLp::Arc& arc) {
  using enum WindowLp::Role;
  switch (arc.role) {
    case curtail:
      return &schedule.curtailed_mw[arc.owner];
    case generate:
      return &schedule.generated_mw[arc.owner];
    case charge:
      return &schedule.stores[arc.owner].charge_mw;
    case discharge:
      return &schedule.stores[arc.owner].discharge_mw;
    case level:
      return &schedule.stores[arc.owner].level_mwh;
    default:
      return nullptr;
  }
}

}  // namespace

double WindowLp::floor_level(std::size_t store, std::size_t step) const {
  return step + 1 < problem_->steps() ? free_store(store).steps[step].low_mwh
                                      : problem_->end(store).levels.low.value();
}

template <class Capacity, class Profit>
void WindowLp::add(const Arc& arc, Capacity capacity, Profit profit) {
  const std::size_t scenarios = problem_->scenarios();
  std::size_t first_open = 0;
  while (first_open < scenarios && capacity(first_open) <= 0) ++first_open;
  if (first_open < scenarios) append(arc, capacity, profit);
}

template <class Capacity, class Profit>
void WindowLp::append(const Arc& arc, Capacity capacity, Profit profit) {
  arcs_.push_back(arc);
  for (std::size_t s = 0; s < problem_->scenarios(); ++s) {
    capacities_.push_back(std::max(0.0, capacity(s)));
    profits_.push_back(profit(s));
  }
}

WindowLp::WindowLp(const Problem& problem, FixedIntegers fixed, Generators generators)
    : problem_(&problem),
      fixed_(std::move(fixed)),
      generators_(generators),
      right_side_(problem.steps() * (stores() + (problem.limit ? 2 : 1)), problem.scenarios()) {
  const Devices& fleet = problem.fleet;
  const std::size_t likely_arcs =
      problem.steps() * (2 + fleet.curtailments.size() + fleet.generators.size() + 3 * stores());
  capacities_.reserve(likely_arcs * problem.scenarios());
  profits_.reserve(likely_arcs * problem.scenarios());

  std::ranges::transform(fleet.output_mw.values(), right_side_.values().begin(), std::negate());
  for (std::size_t s = 0; s < problem.scenarios(); ++s) {
    fixed_profits_.push_back(fleet.margins_eur[s] + fleet.reimbursements_eur[s] +
                             fleet.planned_stored_energy().value());
  }
  if (!problem.capacity.empty()) add_offers();
  for (std::size_t i = 0; i < fleet.curtailments.size(); ++i) add_curtailment(i);
  for (std::size_t i = 0; i < fleet.generators.size(); ++i) {
    fixed_.generated_mw.empty() ? add_generator(i) : add_committed_generator(i);
  }
  for (std::size_t i = 0; i < stores(); ++i) add_store_flows(i);
  if (problem.elastic && !problem.needs_cbc()) add_lack();
  add_market();
  for (std::size_t i = 0; i < stores(); ++i) add_store_levels(i);
  for (std::size_t i = 0; i < stores(); ++i) {
    if (fleet.stores[i].cycles_per_day) limit_cycles(i);
    if (problem.capacity.empty()) continue;
    limit_power(i);
    for (const double sign : {-1.0, 1.0}) limit_levels(i, sign);
  }
  if (limits_.empty()) return;
  arcs_by_step_.resize(problem.steps());
  for (std::size_t j = 0; j < arcs_.size(); ++j) arcs_by_step_[arcs_[j].step].push_back(j);
}

// Unless something forces it, curtailing is pointless wherever a surplus earns more.
void WindowLp::add_curtailment(std::size_t index) {
  const Curtailment& curtailment = problem_->fleet.curtailments[index];
  const Prices& prices = problem_->prices;
  const bool forced = problem_->limit || !problem_->grid.empty() || problem_->past;
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    const auto limit = [&](std::size_t s) {
      return forced || prices.surplus(t, s) < -curtailment.margin_eur_per_mwh
                 ? curtailment.limit_mw(t, s)
                 : 0;
    };
    add({Role::curtail, index, t, {t, -1}}, limit,
        everywhere(-prices.step_hours * curtailment.margin_eur_per_mwh));
  }
}

void WindowLp::add_generator(std::size_t index) {
  const Generator& generator = problem_->fleet.generators[index];
  const double dt = problem_->prices.step_hours;
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    if (generators_ == Generators::envelope) {
      for (const auto& piece : generator.envelope(t)) {
        add({Role::generate, index, t, {t, 1}}, everywhere(piece.width_mw),
            everywhere(dt * (generator.premium_eur_per_mwh - piece.fuel_eur_per_mwh)));
      }
      continue;
    }
    const double rise = generator.power_mw(1);
    for (std::size_t k = 0; k < generator.levels(); ++k) {
      const double fuel = generator.fuel_eur_per_hour(t, k + 1) - generator.fuel_eur_per_hour(t, k);
      add({Role::generate, index, t, {t, rise}}, everywhere(1),
          everywhere(dt * (generator.premium_eur_per_mwh * rise - fuel)));
    }
  }
}

void WindowLp::add_committed_generator(std::size_t index) {
  const Generator& generator = problem_->fleet.generators[index];
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    for (std::size_t s = 0; s < problem_->scenarios(); ++s) {
      const double power = fixed_.generated_mw[index](t, s);
      const double fuel = generator.fuel_eur_per_hour(t, generator.nearest_level(power));
      right_side_(t, s) -= power;
      fixed_profits_[s] +=
          problem_->prices.step_hours * (generator.premium_eur_per_mwh * power - fuel);
    }
  }
}

void WindowLp::add_store_flows(std::size_t index) {
  const Store& store = free_store(index);
  const double dt = problem_->prices.step_hours;
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    const auto unless = [&](Direction barred, double limit) {
      return [this, index, t, barred, limit](std::size_t s) {
        const auto& directions = fixed_.directions;
        const bool open =
            directions.empty() || directions[index][t * problem_->scenarios() + s] != barred;
        return open ? limit : 0;
      };
    };
    const Store::Step& step = store.steps[t];
    const std::size_t row = level_row(t, index);
    add({Role::charge, index, t, {t, -1}, Entry{row, -dt * step.charge_efficiency}},
        unless(Direction::discharge, step.charge_limit_mw), everywhere(0));
    add({Role::discharge, index, t, {t, 1}, Entry{row, dt / store.discharge_efficiency}},
        unless(Direction::charge, step.discharge_limit_mw),
        everywhere(-dt * store.wear_eur_per_mwh));
  }
}

void WindowLp::add_store_levels(std::size_t index) {
  const Store& store = free_store(index);
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    const Store::Step& step = store.steps[t];
    for (std::size_t s = 0; s < problem_->scenarios(); ++s) {
      const double before = t == 0 ? problem_->start_mwh(index, s) : floor_level(index, t - 1);
      right_side_(level_row(t, index), s) =
          store.keep * before - floor_level(index, t) - step.draw_mwh;
    }
    if (t + 1 == problem_->steps()) break;
    add({Role::level,
         index,
         t,
         {level_row(t, index), 1},
         Entry{level_row(t + 1, index), -store.keep}},
        everywhere(step.high_mwh - step.low_mwh), everywhere(0));
  }
  const std::size_t last = problem_->steps() - 1;
  const auto [levels, worth] = problem_->end(index);
  add({Role::level, index, last, {level_row(last, index), 1}},
      everywhere((levels.high - levels.low).value()), everywhere(worth.value()));
}

// At its price, nothing but a store's need would draw on it. So unlike a `Model`, this needs no row
// that keeps it below the charging.
void WindowLp::add_lack() {
  const Prices& prices = problem_->prices;
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    double most_mw = 0;
    for (std::size_t i = 0; i < stores(); ++i)
      most_mw += std::max(0.0, free_store(i).steps[t].charge_limit_mw);
    add({Role::lack, 0, t, {t, 1}}, everywhere(most_mw),
        everywhere(-prices.step_hours * prices.unserved_eur_per_mwh));
  }
}

// Surplus and shortfall have no limit, but the kernel's dual bound needs one. Theirs lies beyond
// any imbalance that the other arcs and the bid can cause, so it never binds.
void WindowLp::add_market() {
  const Prices& prices = problem_->prices;
  const Devices& fleet = problem_->fleet;
  const double unseen = problem_->needs_cbc() ? std::numeric_limits<double>::infinity() : 0;
  Matrix reach(problem_->steps(), problem_->scenarios(), unseen);
  for (std::size_t j = 0; j < arcs_.size(); ++j) {
    for (std::size_t s = 0; s < reach.cols(); ++s) {
      reach(arcs_[j].step, s) += std::abs(arcs_[j].first.value) * capacities(j)[s];
    }
  }
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    const double bid = std::max(std::abs(fleet.bid_low_mw[t]), std::abs(fleet.bid_high_mw[t]));
    for (std::size_t s = 0; s < reach.cols(); ++s)
      reach(t, s) = 1.1 * (reach(t, s) + std::abs(right_side_(t, s)) + bid);
    const auto limit = [&](std::size_t s) { return reach(t, s); };
    add({Role::surplus, 0, t, {market_row(t), -1}}, limit,
        [&](std::size_t s) { return prices.step_hours * prices.surplus(t, s); });
    add({Role::shortfall, 0, t, {market_row(t), 1}}, limit,
        [&](std::size_t s) { return -prices.step_hours * prices.shortfall(t, s); });
    if (problem_->limit) add_exchange(t, reach.row(t));
  }
}

// The arc carries nothing at the highest import. A limit far out of reach would spoil the scaling.
void WindowLp::add_exchange(std::size_t step, std::span<const double> reach_mw) {
  const GridLimit limit = problem_->free_limit(step);
  // A limit on the arc must mean the same in all scenarios.
  const double widest_mw = offers_.empty() ? 0 : std::ranges::max(reach_mw);
  const auto near = [&](double mw, std::size_t s) {
    return std::min(mw, std::max(reach_mw[s], widest_mw));
  };
  if (!offers_.empty()) limit_exchange(step, limit, widest_mw);
  for (std::size_t s = 0; s < reach_mw.size(); ++s) {
    right_side_(step, s) -= near(limit.import_mw, s);
    right_side_(market_row(step), s) = near(limit.import_mw, s);
  }
  append(
      {Role::exchange, 0, step, {step, -1}, Entry{market_row(step), 1}},
      [&](std::size_t s) { return near(limit.import_mw, s) + near(limit.export_mw, s); },
      everywhere(0));
}

Relaxation::Relaxation(const WindowLp& lp)
    : shadow_prices{Matrix(lp.problem().steps(), lp.problem().scenarios()),
                    std::vector<double>(lp.problem().scenarios())} {
  shadow_prices.level_duals = Matrix(lp.problem().steps() * lp.stores(), lp.problem().scenarios());
  shadow_prices.limit_duals = Matrix(lp.limits().size(), lp.problem().scenarios());
  if (lp.problem().limit) shadow_prices.outside_eur_per_mw = shadow_prices.balance_eur_per_mw;
}

std::span<double> Relaxation::duals(std::size_t row) {
  const std::size_t steps = shadow_prices.balance_eur_per_mw.rows();
  if (row < steps) return shadow_prices.balance_eur_per_mw.row(row);
  Matrix& level_duals = shadow_prices.level_duals;
  if (row < steps + level_duals.rows()) return level_duals.row(row - steps);
  return shadow_prices.outside_eur_per_mw.row(row - steps - level_duals.rows());
}

Schedule WindowLp::schedule(std::vector<double> bids, std::span<const double> offers_mw,
                            const Matrix& flows) const {
  const Devices& fleet = problem_->fleet;
  Schedule result(*problem_);
  result.bid_mw = std::move(bids);
  result.relaxed = generators_ == Generators::envelope && fixed_.generated_mw.empty();
  if (!fixed_.generated_mw.empty()) result.generated_mw = fixed_.generated_mw;
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    result.bid_mw[t] = std::clamp(result.bid_mw[t], fleet.bid_low_mw[t], fleet.bid_high_mw[t]);
    for (std::size_t i = 0; i < stores(); ++i) {
      std::ranges::fill(result.stores[i].level_mwh.row(t), floor_level(i, t));
    }
  }
  for (std::size_t j = 0; j < arcs_.size(); ++j) {
    Matrix* table = flow_table(result, arcs_[j]);
    const double unit = std::abs(arcs_[j].first.value);
    for (std::size_t s = 0; table != nullptr && s < flows.cols(); ++s) {
      (*table)(arcs_[j].step, s) += unit * std::clamp(flows(j, s), 0.0, capacities(j)[s]);
    }
  }
  for (std::size_t o = 0; const Offer& offer : offers_) {
    const double mw = std::max(0.0, offers_mw[o++]);
    for (std::size_t t = offer.steps.first; t < offer.steps.end(); ++t)
      result.capacity[offer.product].held_mw(t, offer.provider) = mw;
  }
  settle(*problem_, result);
  return result;
}

}  // namespace derfolio
