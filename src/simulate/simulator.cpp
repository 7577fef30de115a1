#include "derfolio/simulate/simulator.hpp"

#include <algorithm>
#include <utility>

#include "derfolio/market/delivery.hpp"
#include "derfolio/study/support.hpp"
#include "simulate/auctions.hpp"
#include "simulate/deliver.hpp"
#include "simulate/home_batteries.hpp"

namespace derfolio {
namespace {

WhatIf for_method(WhatIf what_if, Method method) {
  what_if.capacity = what_if.capacity && support(method, Feature::capacity) == Support::runs;
  return what_if;
}

/// A simulation under way.
class Simulator {
 public:
  explicit Simulator(const Simulation& simulation)
      : simulation_(&simulation),
        environment_(&simulation.environment),
        time_(&environment_->study().grid),
        portfolio_(
            operated_by(environment_->method(), environment_->study(), simulation.portfolio)),
        what_if_(for_method(simulation.what_if, environment_->method())),
        known_(*environment_, portfolio_, what_if_, simulation.strategy.foresight),
        sold_(time_->windows().size()),
        next_gate_(environment_->gates().begin()) {
    if (environment_->method() == Method::self_consumption)
      houses_.emplace(*environment_, portfolio_);
  }

  Plan run_window(std::size_t window) {
    const StepRange steps = time_->windows()[window];
    Plan plan = open(window);
    Delivery delivery(plan, support(environment_->method(), Feature::power_curve) == Support::runs);
    known_.enter(plan.window, steps.first);
    const Situation now{known_, state_, sold_};
    for (std::size_t t = 0; t < steps.count; ++t) {
      close_gates(steps.first + t, now);
      known_.move_to(steps.first + t);
      bind_step(plan, sold_[window], t);
      Setpoints setpoints{plan.schedule, t};
      simulation_->strategy.dispatch->set(now, setpoints);
      houses_ ? houses_->run(steps.first + t, setpoints, plan.window, state_)
              : delivery.run(t, state_);
      advance(state_, plan.window, plan.schedule, t);
    }
    close(plan, std::exchange(sold_[window], {}));
    return plan;
  }

 private:
  /// The window as it will turn out, with nothing dispatched yet.
  Plan open(std::size_t window) {
    const StepRange steps = time_->windows()[window];
    Problem truth = problem_of(environment_->study(), portfolio_,
                               environment_->truth().conditions(window), what_if_);
    for (std::size_t p = 0; p < truth.capacity.size(); ++p) {
      const CapacityMarket::Calls& real = environment_->study().market.capacity[p].real;
      truth.capacity[p].called_up = steps.of(real.up);
      truth.capacity[p].called_down = steps.of(real.down);
    }
    if (!known_.traded().empty()) truth.reserve = environment_->reserve_terms(steps);
    if (window == 0 || !environment_->carries_state()) {
      state_ = State(truth.fleet);
      if (houses_) state_.house_kwh = houses_->first_levels_kwh();
    }
    if (houses_) houses_->describe_meters(truth.fleet, steps);
    if (environment_->carries_state()) {
      truth.start = state_;
      for (const Store& store : truth.fleet.stores)
        truth.ends.push_back({StoreStep(store, steps.count - 1, truth.step_length()).levels()});
    }
    Schedule schedule(truth);
    return {std::move(truth), std::move(schedule)};
  }

  void close_gates(std::size_t step, const Situation& now) {
    for (; next_gate_ != environment_->gates().end() && next_gate_->closes <= time_->time(step);
         ++next_gate_) {
      const Gate& gate = *next_gate_;
      const std::size_t window = time_->window_at(gate.delivery.first);
      if (!environment_->carries_state() && window != time_->window_at(step)) continue;
      if (sold_[window].bids_mw.empty())
        sold_[window] = empty_position(*environment_, known_.traded(), window);
      known_.move_to(gate);
      clear(*environment_, gate, simulation_->strategy.bids->bid(gate, now), sold_[window]);
    }
  }

  void close(Plan& plan, Position sold) const {
    auto& [truth, schedule] = plan;
    schedule.bid_mw = sold.bids_mw;
    schedule.trades = sold.trades;
    for (std::size_t a = 0; a < schedule.reserve.size(); ++a)
      schedule.reserve[a].price_eur_per_mwh = sold.reserve[a].price_eur_per_mwh;
    truth.sold = std::move(sold);
    settle(truth, schedule);
    // Houses that run their own batteries are checked one by one, as they deliver.
    if (!houses_) check_delivery(truth, schedule);
  }

  const Simulation* simulation_;
  const Environment* environment_;
  const TimeGrid* time_;
  Portfolio portfolio_;
  WhatIf what_if_;
  Information known_;
  State state_;
  std::vector<Position> sold_;
  std::vector<Gate>::const_iterator next_gate_;
  std::optional<HomeBatteries> houses_;
};

}  // namespace

void simulate(const Simulation& simulation, const SettledWindow& settled, const Monitor& monitor) {
  std::optional<Simulator> simulator;
  for (std::size_t window = simulation.windows.first; window < simulation.windows.end(); ++window) {
    monitor.throw_if_stopped();
    if (!simulator || !simulation.environment.carries_state()) simulator.emplace(simulation);
    settled(window, simulator->run_window(window));
  }
}

}  // namespace derfolio
