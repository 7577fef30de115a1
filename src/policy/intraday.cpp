// Each auction is the day's problem again, with its own prices and the whole position as its bid.
// That differs from the auction's earnings by a constant: the worth of what was sold before.
#include <algorithm>
#include <utility>

#include "policy/policies.hpp"

namespace derfolio {
namespace {

/// The day on the latest forecasts, with the outturn up to a step.
Problem latest_day(const Information& known, StepRange day, std::size_t measured) {
  // Any spread makes an open step sell just what it plans to deliver.
  constexpr double least_spread = 1;
  Problem problem = known.latest(day, measured);
  Prices& prices = problem.prices;
  for (std::size_t t = 0; t < day.count; ++t) {
    prices.surplus(t, 0) = std::min(prices.surplus(t, 0), prices.day_ahead(t, 0) - least_spread);
    prices.shortfall(t, 0) =
        std::max(prices.shortfall(t, 0), prices.day_ahead(t, 0) + least_spread);
  }
  problem.risk.beta = 0;
  problem.past = Past();
  return problem;
}

bool has_same_outputs(const Devices& one, const Devices& other) {
  const auto same_sun = [](const Generator& a, const Generator& b) {
    return !a.solar || a.solar->heat_mw == b.solar.value().heat_mw;
  };
  return one.output_mw == other.output_mw &&
         std::ranges::equal(one.curtailments, other.curtailments, {}, &Curtailment::limit_mw,
                            &Curtailment::limit_mw) &&
         std::ranges::equal(one.generators, other.generators, same_sun);
}

/// One balance group through the auctions and deliveries of a day.
class IntradayTrader final : public BidPolicy, public DispatchPolicy {
 public:
  explicit IntradayTrader(const PolicySolver& solver) : solver_(solver) {}

  Orders bid(const Gate& gate, const Situation& now) override {
    is_checked_ = false;
    if (gate.kind == Gate::Kind::day_ahead) {
      day_ = gate.delivery;
      window_ = now.known.time().window_at(day_.first);
      round_ = 0;
      revise(intraday_bidding_problem(now.known, day_), true, day_.first);
      Orders orders{.energy_mw = schedule().bid_mw};
      for (const DemandDispatch& demand : schedule().demands)
        orders.profiles.push_back(demand.chosen());
      return orders;
    }
    round_ = gate.auction + 1;
    revise(rest_of_day(now, gate.delivery.first), true, gate.delivery.first);
    Orders orders;
    for (std::size_t t = gate.delivery.first - day_.first; t < day_.count; ++t)
      orders.energy_mw.push_back(schedule().bid_mw[t] - now.sold[window_].energy(t).value());
    return orders;
  }

  // Later steps may change too. They count as traded at the last auction's prices, so that the next
  // auction earns only what it adds to that.
  void set(const Situation& now, Setpoints& out) override {
    if (!std::exchange(is_checked_, true)) {
      const std::size_t until = now.known.outturn_known_until();
      Problem problem = rest_of_day(now, until);
      if (!has_same_outputs(problem.fleet, planned_on_)) revise(std::move(problem), false, until);
    }
    copy_setpoints(schedule(), out.t, out.schedule, out.t);
  }

 private:
  [[nodiscard]] const Schedule& schedule() const { return solver_.log().revisions.back().schedule; }

  /// The position is free from the step `open` on, and an imbalance before it costs the spread.
  [[nodiscard]] Problem rest_of_day(const Situation& now, std::size_t open) const {
    const Position& sold = now.sold[window_];
    Problem problem = latest_day(now.known, day_, open);
    for (std::size_t t = 0; t < open - day_.first; ++t)
      problem.fleet.bid_low_mw[t] = problem.fleet.bid_high_mw[t] = sold.energy(t).value();
    for (std::size_t i = 0; i < sold.profiles.size(); ++i)
      problem.fleet.demands[i].chosen = sold.profiles[i];
    problem.past = {now.known.now() - day_.first, std::make_shared<Schedule>(schedule())};
    return problem;
  }

  void revise(Problem problem, bool at_gate, std::size_t measured) {
    solver_.log().revisions.push_back({round_, at_gate, measured, solver_.exactly(problem)});
    planned_on_ = std::move(problem.fleet);
  }

  PolicySolver solver_;
  StepRange day_;
  std::size_t window_ = 0;
  std::size_t round_ = 0;
  Devices planned_on_;
  bool is_checked_ =
      false;  ///< Whether the delivery since the last gate has been compared with it.
};

}  // namespace

Problem intraday_bidding_problem(const Information& known, StepRange day) {
  Problem problem = latest_day(known, day, day.first);
  for (Demand& demand : problem.fleet.demands) demand.tolerance_down = demand.tolerance_up = 0;
  return problem;
}

Strategy make_intraday(const PolicySolver& solver) {
  const auto trader = std::make_shared<IntradayTrader>(solver);
  return {trader, trader, Foresight::intraday};
}

}  // namespace derfolio
