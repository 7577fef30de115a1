// Model predictive control. docs/backtest.md describes it.
#include <algorithm>
#include <deque>
#include <limits>
#include <map>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/delivery.hpp"
#include "policy/capacity_prices.hpp"
#include "policy/horizon.hpp"
#include "policy/policies.hpp"

namespace derfolio {
namespace {

/// A controller needs a schedule that can be run, and has no use for a bound on it.
SolverSettings with_effort(SolverSettings settings, Effort most) {
  settings.effort = std::clamp(settings.effort, Effort::rounded, most);
  if (settings.effort == Effort::rounded) settings.gap = std::numeric_limits<double>::max();
  return settings;
}

/// An interior point leaves traces of offers that it does not mean, and may overstep a limit by as
/// much.
CapacityAward without_traces(CapacityAward offer) {
  for (double& mw : offer.mw.values()) mw = std::max(0.0, mw * (1 - 1e-5) - 1e-5);
  return offer;
}

/// Bids by the two-stage program from the state that it expects, and follows a plan of one
/// scenario.
class PredictiveController final : public BidPolicy, public DispatchPolicy {
 public:
  PredictiveController(const PolicySolver& solver, const BacktestSettings& settings,
                       const ReserveBidder& bidder)
      : bid_solver_(solver.with(with_effort(solver.settings(), Effort::exact))),
        dispatch_solver_(solver.with(with_effort(solver.settings(), Effort::rounded))),
        settings_(settings),
        bidder_(bidder) {}

  Orders bid(const Gate& gate, const Situation& now) override {
    switch (gate.kind) {
      case Gate::Kind::capacity:
        return offer_capacity(gate, now);
      case Gate::Kind::reserve:
        return offer_reserve(gate.delivery, now.known);
      case Gate::Kind::intraday:
        return trade_intraday(gate, now);
      default:
        return bid_day_ahead(gate.delivery, now);
    }
  }

  void set(const Situation& now, Setpoints& out) override {
    const std::size_t step = now.known.now();
    while (!plans_.empty() && plans_.front().steps.end() <= step) plans_.pop_front();
    const bool is_due = step % steps_between_plans(now.known) == 0;
    const bool has_no_plan = is_outdated_ || plans_.empty() || plans_.front().steps.first > step;
    if (has_no_plan || is_due) {
      Problem horizon = rest_of_horizon(now);
      if (has_no_plan || has_strayed(horizon, now)) replan(std::move(horizon), now);
    }
    const TimedPlan& current = plans_.front();
    copy_setpoints(current.plan.schedule, step - current.first_step, out.schedule, out.t);
  }

 private:
  /// A plan of one scenario, placed in time.
  struct TimedPlan {
    std::size_t first_step;
    StepRange steps;  ///< Those of its steps that are sold, and that it is still to be followed in.
    Plan plan;
  };

  /// What is sold for a day so far.
  static Position sold_for(StepRange day, const Situation& now) {
    const std::size_t window = now.known.time().window_at(day.first);
    return now.sold[window].during(
        {day.first - now.known.time().windows()[window].first, day.count});
  }

  /// Plans the day on its forecast with all markets that are still open, and sends those that
  /// close.
  Orders offer_capacity(const Gate& gate, const Situation& now) {
    const StepRange day = gate.delivery;
    Problem known_day = now.known.forecast(day);
    has_memory_ = has_memory(known_day.fleet);
    for (const std::size_t p : gate.markets) {
      if (now.known.pays_as_bid(p)) pricing_[p].price(known_day.capacity[p], p, day, now.known);
    }
    Problem horizon = known_day;
    repeat_day(horizon, known_day, lookahead_after(day, now.known));
    horizon.hold_capacity(sold_for(day, now).capacity);
    start_from(horizon, expected_state(day.first, now));
    const Schedule schedule = dispatch_solver_.somehow(horizon);

    const Position intended = position_of(horizon, schedule);
    later_capacity_ = intended.during({day.count, horizon.steps() - day.count}).capacity;
    std::ranges::transform(later_capacity_, later_capacity_.begin(), without_traces);
    const Position sent = intended.during({0, day.count});
    Orders orders;
    for (const std::size_t p : gate.markets)
      orders.capacity.push_back({p, without_traces(sent.capacity[p])});
    return orders;
  }

  /// Trades the difference to a new plan, in which the auction's steps are free again.
  Orders trade_intraday(const Gate& gate, const Situation& now) {
    const auto [first, count] = gate.delivery;
    std::vector<double> prices;
    for (std::size_t t = first; t < first + count; ++t)
      prices.push_back(now.known.intraday_price_forecast(gate.auction, t).value());
    Problem horizon = sold_horizon(now);
    const StepRange traded{first - now.known.now(), count};
    const auto sold_mw = traded.of(horizon.fleet.bid_low_mw);
    reopen_bids(horizon, traded.first, now.known.expected(gate.delivery).fleet, prices);
    start_from(horizon, now.state);
    Orders orders{.energy_mw = traded.of(dispatch_solver_.somehow(horizon).bid_mw)};
    add_scaled(orders.energy_mw, -1, sold_mw);
    is_outdated_ = true;
    return orders;
  }

  Orders bid_day_ahead(StepRange day, const Situation& now) {
    Problem known_day = now.known.forecast_scenarios(day);
    has_memory_ = has_memory(known_day.fleet);
    price_offers(known_day, day, now.known);
    Problem horizon = known_day;
    repeat_day(horizon, known_day, lookahead_after(day, now.known));
    for (ReserveTerms::Auction& auction : horizon.reserve.auctions) {
      // These auctions have closed already.
      for (std::size_t t = day.first; t < std::min(awarded_end_, day.end()); ++t)
        auction.volume_mw[t - day.first] = 0;
    }
    horizon.hold_capacity(sold_for(day, now).capacity);
    horizon.hold_capacity(later_capacity_, day.count);
    start_from(horizon, expected_state(day.first, now));
    Schedule schedule = bid_solver_.somehow(horizon);

    Position intended = position_of(horizon, schedule);
    Position sent = intended.during({0, day.count});
    while (intended_.size() > 2) intended_.pop_front();
    intended_.push_back({day, std::move(intended)});
    ++sold_days_;
    if (horizon.scenarios() == 1) {
      plans_.push_back({day.first, day, {std::move(horizon), std::move(schedule)}});
    } else {
      is_outdated_ = true;
    }
    return {.energy_mw = std::move(sent.bids_mw),
            .houses_mw = std::move(sent.houses_mw),
            .profiles = std::move(sent.profiles)};
  }

  /// Where an offer is paid its own price, the program must count on that one.
  void price_offers(Problem& problem, StepRange day, const Information& known) const {
    if (known.reserve_rules().pricing != ReserveRules::Pricing::as_bid) return;
    for (ReserveTerms::Auction& auction : problem.reserve.auctions) {
      for (std::size_t t = 0; t < day.count; ++t) {
        double& price = auction.price_eur_per_mwh[t];
        if (const auto bid = bidder_.price(auction.product, day.first + t, EurPerMwh(price)))
          price = bid->value();
      }
    }
  }

  /// Sends what was planned with the day's bids. An auction that closes before them gets nothing.
  Orders offer_reserve(StepRange block, const Information& known) {
    awarded_end_ = block.end();
    const Intention* intention = intention_for(block.first);
    if (intention == nullptr) return {};
    const bool as_bid = known.reserve_rules().pricing == ReserveRules::Pricing::as_bid;
    Orders orders;
    Position part = intention->position.during({block.first - intention->day.first, block.count});
    for (ReserveAward& award : part.reserve) {
      // Where all get the last accepted price, the lowest possible bid makes sure of it.
      const double at_any_price =
          products.at(award.product).up ? range::price.low : range::price.high;
      ReserveOffer& offer =
          orders.reserve.emplace_back(ReserveOffer{.power_mw = std::move(award.offered_mw)});
      for (const double price : award.price_eur_per_mwh)
        offer.prices.emplace_back(as_bid ? price : at_any_price);
    }
    return orders;
  }

  /// What a day-ahead gate meant to sell and offer, from its day's start to its horizon's end.
  struct Intention {
    StepRange day;
    Position position;
  };

  [[nodiscard]] const Intention* intention_for(std::size_t step) const {
    const auto found = std::ranges::find_if(intended_, [&](const Intention& one) {
      return one.day.first <= step && step < one.day.end();
    });
    return found != intended_.end() ? &*found : nullptr;
  }

  [[nodiscard]] std::size_t lookahead_after(StepRange day, const Information& known) const {
    const auto wanted = static_cast<std::size_t>(settings_.lookahead / known.time().step());
    return has_memory_ ? std::min(wanted, known.time().steps() - day.end()) : 0;
  }

  [[nodiscard]] std::size_t steps_between_plans(const Information& known) const {
    return static_cast<std::size_t>(settings_.replan / known.time().step());
  }

  State expected_state(std::size_t step, const Situation& now) {
    State state = now.state;
    if (!has_memory_ || step == now.known.now()) return state;
    if (is_outdated_) replan(rest_of_horizon(now), now);
    for (const auto& [first_step, steps, plan] : plans_) {
      for (std::size_t t = std::max(now.known.now(), steps.first); t < steps.end(); ++t)
        advance(state, plan.window, plan.schedule, t - first_step);
    }
    return state;
  }

  /// A day that is sold, as it is expected now. Offers whose gates are still open count as
  /// accepted.
  [[nodiscard]] Problem sold_day(StepRange day, const Situation& now) const {
    Position sold = sold_for(day, now);
    Problem problem = now.known.expected(day);
    for (std::size_t a = 0; a < sold.reserve.size(); ++a) {
      const ReserveAward& intended = intention_for(day.first)->position.reserve[a];
      for (std::size_t t = std::max(awarded_end_, day.first); t < day.end(); ++t)
        sold.reserve[a].accepted_mw(t - day.first, 0) = intended.offered_mw(t - day.first, 0);
    }
    problem.hold(std::move(sold));
    keep_chosen_profiles(problem);
    return problem;
  }

  /// From now to the end of the last gate's horizon. Without memory, this step is all that matters.
  [[nodiscard]] Problem rest_of_horizon(const Situation& now) const {
    if (has_memory_) return sold_horizon(now);
    const StepRange day =
        *std::ranges::upper_bound(now.known.days(), now.known.now(), {}, &StepRange::end);
    return sold_day(day, now).during({now.known.now() - day.first, 1});
  }

  /// The rest of all days that are sold, and the lookahead after them.
  [[nodiscard]] Problem sold_horizon(const Situation& now) const {
    const std::size_t step = now.known.now();
    const auto days = std::span(now.known.days()).first(sold_days_);
    auto day = std::ranges::upper_bound(days, step, {}, &StepRange::end);
    Problem last = sold_day(*day, now);
    Problem horizon = last.during({step - day->first, day->end() - step});
    while (++day != days.end()) horizon.append(last = sold_day(*day, now));

    const std::size_t sold_steps = horizon.steps();
    sell_as_delivered(last);
    repeat_day(horizon, last, lookahead_after(days.back(), now.known));
    const Position& planned = intended_.back().position;
    if (!planned.capacity.empty()) {
      horizon.hold_capacity(
          planned.during({days.back().count, horizon.steps() - sold_steps}).capacity, sold_steps);
    }
    for (std::size_t a = 0; a < horizon.reserve.auctions.size(); ++a) {
      const Matrix& intended = intended_.back().position.reserve[a].offered_mw;
      std::ranges::copy(
          intended.values().subspan(days.back().count),
          horizon.sold.value().reserve[a].accepted_mw.values().subspan(sold_steps).begin());
    }
    return horizon;
  }

  [[nodiscard]] bool has_strayed(const Problem& horizon, const Situation& now) const {
    const std::size_t step = now.known.now();
    if (!is_as_planned(now.state, plans_.front().plan, step - plans_.front().first_step))
      return true;
    for (const auto& [first_step, steps, plan] : plans_) {
      for (std::size_t t = std::max(step, steps.first);
           t < std::min(steps.end(), step + horizon.steps()); ++t) {
        if (!is_as_planned(horizon, t - step, plan, t - first_step)) return true;
      }
    }
    return false;
  }

  void replan(Problem horizon, const Situation& now) {
    const std::size_t step = now.known.now();
    const StepRange sold{step,
                         std::min(horizon.steps(), now.known.days()[sold_days_ - 1].end() - step)};
    start_from(horizon, now.state);
    SolverSettings solving = dispatch_solver_.settings();
    solving.steps_to_run = steps_between_plans(now.known);
    Schedule schedule = dispatch_solver_.with(solving).somehow(horizon);
    plans_.clear();
    plans_.push_back({step, sold, {std::move(horizon), std::move(schedule)}});

    is_outdated_ = false;
  }

  PolicySolver bid_solver_;
  PolicySolver dispatch_solver_;
  BacktestSettings settings_;
  ReserveBidder bidder_;

  bool has_memory_ = true;
  std::size_t sold_days_ = 0;
  std::size_t awarded_end_ = 0;  ///< The reserve auctions of all steps before it have closed.
  std::deque<Intention> intended_;
  std::deque<TimedPlan> plans_;  ///< In order of time, from now on.

  std::map<std::size_t, CapacityPricing> pricing_;  ///< By market.
  std::vector<CapacityAward> later_capacity_;  ///< What the last gate meant to offer past its day.
  bool is_outdated_ = false;  ///< A day has been sold for which there is no plan of one scenario.
};

}  // namespace

Strategy make_predictive(const PolicySolver& solver, const BacktestSettings& settings,
                         const ReserveBidder& bidder) {
  const auto controller = std::make_shared<PredictiveController>(solver, settings, bidder);
  return {controller, controller};
}

}  // namespace derfolio
