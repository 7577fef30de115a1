// The offers of capacity in a `WindowLp`, and its limits. Offers that are sold already have become
// bounds of the arcs, which is far quicker, so only open ones need rows.
#include <algorithm>
#include <cmath>
#include <functional>

#include "derfolio/market/ledger.hpp"
#include "solver/window_lp.hpp"

namespace derfolio {
namespace {

using On = WindowLp::Limit::On;

/// Smaller remainders of a limit of power come from the solver that chose the offers.
constexpr double forced_trace_mw = 1e-5;

bool has_room_to_offer(const Store& store, const CapacityRules& rules, StepRange block) {
  for (std::size_t t = block.first; t < block.end(); ++t) {
    const Store::Step& step = store.steps[t];
    if (step.charge_limit_mw + step.discharge_limit_mw <= 0) return false;
    if (rules.hold_hours > 0 && step.high_mwh <= step.low_mwh) return false;
  }
  return true;
}

/// With the same offers, too.
bool is_on_the_same_level(const WindowLp::Limit& one, const WindowLp::Limit& other) {
  return one.on == On::level && one.sign == other.sign && one.steps.end() == other.steps.end() &&
         std::ranges::equal(one.terms, other.terms, {}, &WindowLp::Term::offer,
                            &WindowLp::Term::offer);
}

double coefficient(const WindowLp::Limit& limit, const WindowLp::Arc& arc) {
  using Role = WindowLp::Role;
  if (limit.on == On::exchange) return arc.role == Role::exchange ? 1 : 0;
  if (arc.owner != limit.store) return 0;
  if (limit.on == On::level) return arc.role == Role::level ? 1 : 0;
  if (arc.role == Role::discharge) return limit.on == On::cycles ? arc.second.value().value : 1;
  return arc.role == Role::charge && limit.on == On::power ? -1 : 0;
}

}  // namespace

double most_offered_mw(const Store& store, const CapacityRules& rules, std::size_t step) {
  return 1.1 * (store.steps[step].charge_limit_mw + store.steps[step].discharge_limit_mw) /
         rules.headroom;
}

void WindowLp::add_offers() {
  const Problem& problem = *problem_;
  for (std::size_t i = 0; i < stores(); ++i)
    free_stores_.push_back(
        left_by_offers(problem.fleet.stores[i], problem.capacity, i, problem.step_length()));
  offers_by_step_.resize(problem.steps());
  double sold_eur = 0;
  for (std::size_t p = 0; p < problem.capacity.size(); ++p) {
    const CapacityProduct& product = problem.capacity[p];
    for (std::size_t i = 0; i < problem.providers(); ++i) {
      for (std::size_t first = 0, t = 0; t < problem.steps(); ++t) {
        const double mw = product.sold_mw(t, i);
        if (mw > 0) sold_eur += mw * capacity_eur_per_mw(problem, p, i, t);
        if (t + 1 < problem.steps() && product.starts_block[t + 1] == 0) continue;
        if (std::isnan(mw)) add_offer(p, i, {first, t + 1 - first});
        first = t + 1;
      }
    }
  }
  for (double& eur : fixed_profits_) eur += sold_eur;
}

void WindowLp::add_offer(std::size_t product, std::size_t provider, StepRange block) {
  const CapacityProduct& market = problem_->capacity[product];
  const Store* store = provider < stores() ? &problem_->fleet.stores[provider] : nullptr;
  if (store != nullptr && !has_room_to_offer(*store, market, block)) return;
  Offer offer{product, provider, block,
              store != nullptr ? most_offered_mw(*store, market, block.first)
                               : problem_->fleet.generators[provider - stores()].size_mw};
  for (std::size_t t = block.first; t < block.end(); ++t) {
    offer.profit_eur_per_mw += capacity_eur_per_mw(*problem_, product, provider, t);
    offers_by_step_[t].push_back(offers_.size());
    Readiness per_mw;
    per_mw.add(market, t, 1);
    const double gain =
        store != nullptr ? called_gain(*store, t, per_mw, problem_->step_length()).value() : 0;
    if (gain != 0) offer.levels.push_back({level_row(t, provider), -gain});
  }
  offers_.push_back(std::move(offer));
}

template <class Weight>
std::vector<WindowLp::Term> WindowLp::terms_at(std::size_t step, StepRange providers,
                                               Weight weight) const {
  std::vector<Term> terms;
  if (offers_.empty()) return terms;
  for (const std::size_t o : offers_by_step_[step]) {
    const Offer& offer = offers_[o];
    if (offer.provider < providers.first || offer.provider >= providers.end()) continue;
    Readiness per_mw;
    per_mw.add(problem_->capacity[offer.product], step, 1);
    if (const double value = std::invoke(weight, per_mw); value != 0) terms.push_back({o, value});
  }
  return terms;
}

void WindowLp::limit_power(std::size_t store) {
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    const auto add_limit = [&](double sign, double free_mw, double Readiness::*part) {
      auto terms = terms_at(t, {store, 1}, part);
      const bool forces = free_mw < -forced_trace_mw;
      if (!terms.empty() || forces)
        limits_.push_back({On::power,
                           store,
                           {t, 1},
                           sign,
                           forces ? free_mw : std::max(0.0, free_mw),
                           std::move(terms)});
    };
    add_limit(1, free_store(store).steps[t].discharge_limit_mw, &Readiness::free_up_mw);
    add_limit(-1, free_store(store).steps[t].charge_limit_mw, &Readiness::free_down_mw);
  }
}

// A level must suit the step that it ends and the one that it begins. Within a block, the stricter
// of those two rows does for both.
void WindowLp::limit_levels(std::size_t store, double sign) {
  const Store& own = problem_->fleet.stores[store];
  for (std::size_t t = 0; t < problem_->steps() && !offers_.empty(); ++t) {
    const auto held_mwh = [&](const Readiness& ready) {
      return sign < 0 ? drawn_per_mwh(own, t) * ready.hold_up_mwh
                      : own.steps[t].charge_efficiency * ready.hold_down_mwh;
    };
    const auto terms = terms_at(t, {store, 1}, held_mwh);
    const double sold_mwh = held_mwh(sold_readiness(problem_->capacity, store, t));
    if (terms.empty()) continue;
    Limit before = level_limit(store, t, sign, sold_mwh, terms);
    if (limits_.empty() || !is_on_the_same_level(limits_.back(), before)) {
      limits_.push_back(std::move(before));
    } else if (terms.front().value > limits_.back().terms.front().value) {
      limits_.back() = std::move(before);
    }
    limits_.push_back(level_limit(store, t + 1, sign, sold_mwh, terms));
  }
}

WindowLp::Limit WindowLp::level_limit(std::size_t store, std::size_t after, double sign,
                                      double sold_mwh, std::vector<Term> terms) const {
  const auto [low, high] = problem_->fleet.stores[store].levels_after(after);
  const double floor = after > 0 ? floor_level(store, after - 1) : problem_->start_mwh(store, 0);
  const double room = (sign < 0 ? floor - low.value() : high.value() - floor) - sold_mwh;
  const LevelRange end = problem_->end(store).levels;
  const bool is_fixed = after == 0 || (after == problem_->steps() && end.low == end.high);
  return {On::level,
          store,
          after > 0 ? StepRange{after - 1, 1} : StepRange(),
          sign,
          is_fixed ? std::max(0.0, room) : room,
          std::move(terms)};
}

void WindowLp::limit_cycles(std::size_t store) {
  const Store& own = problem_->fleet.stores[store];
  const double mwh_per_mw = problem_->prices.step_hours / own.discharge_efficiency;
  const double daily_mwh = own.cycles_per_day.value() * own.nameplate_mwh;
  if (daily_mwh <= 0) return;
  Limit day{On::cycles,
            store,
            {},
            1,
            daily_mwh - (problem_->start ? problem_->start->cycled[store].value() : 0)};
  for (std::size_t t = 0; t < problem_->steps(); ++t) {
    ++day.steps.count;
    day.bound -= mwh_per_mw * sold_readiness(problem_->capacity, store, t).called_up_mw;
    for (const auto& [offer, called] : terms_at(t, {store, 1}, &Readiness::called_up_mw)) {
      const auto term = std::ranges::find(day.terms, offer, &Term::offer);
      (term != day.terms.end() ? *term : day.terms.emplace_back(Term{offer, 0})).value +=
          mwh_per_mw * called;
    }
    if (!own.steps[t].ends_day && t + 1 < problem_->steps()) continue;
    // Calls may have used up more than was left for them.
    day.bound = std::max(day.bound, 1e-6 * daily_mwh);
    limits_.push_back(std::exchange(day, {On::cycles, store, {t + 1, 0}, 1, daily_mwh}));
  }
}

// The arc carries nothing at the highest import within reach.
void WindowLp::limit_exchange(std::size_t step, GridLimit kept, double reach_mw) {
  const double floor_mw = -std::min(kept.import_mw, reach_mw);
  const auto add_limit = [&](double sign, double limit_mw, double Readiness::*part) {
    auto terms = terms_at(step, {0, problem_->providers()}, part);
    double most_mw = reach_mw;
    for (const Term& term : terms) most_mw += offers_[term.offer].most_mw;
    if (!terms.empty() && limit_mw < most_mw)
      limits_.push_back(
          {On::exchange, 0, {step, 1}, sign, limit_mw - sign * floor_mw, std::move(terms)});
  };
  add_limit(1, kept.export_mw, &Readiness::up_mw);
  add_limit(-1, kept.import_mw, &Readiness::down_mw);
}

std::vector<std::pair<std::size_t, double>> WindowLp::arcs_of(const Limit& limit) const {
  std::vector<std::pair<std::size_t, double>> found;
  for (std::size_t t = limit.steps.first; t < limit.steps.end(); ++t) {
    for (const std::size_t j : arcs_by_step_[t]) {
      if (const double value = coefficient(limit, arcs_[j]); value != 0)
        found.emplace_back(j, value);
    }
  }
  return found;
}

}  // namespace derfolio
