// Villa's rolling windows: the two-stage program on a few hours at a time.
#include <utility>

#include "derfolio/market/delivery.hpp"
#include "policy/policies.hpp"

namespace derfolio {
namespace {

/// Trades and dispatches each stretch by one program, which is blind to the later ones.
class RollingWindows final : public BidPolicy, public DispatchPolicy {
 public:
  RollingWindows(const PolicySolver& solver, EurPerMwh worth, std::span<const Position> sold)
      : solver_(solver), worth_(worth), sold_(sold) {}

  Orders bid(const Gate& gate, const Situation& now) override {
    const std::size_t index = now.known.time().window_at(gate.delivery.first);
    const StepRange window = now.known.time().windows()[index];
    const StepRange stretch{gate.delivery.first - window.first, gate.delivery.count};
    if (stretch.first == 0) find_ends(now.known.forecast(window));

    Problem problem = now.known.foreseen(gate.delivery);
    problem.start = now.state;
    for (std::size_t i = 0; i < viable_.size(); ++i)
      problem.ends.push_back({viable_[i][stretch.end() - 1],
                              problem.fleet.stores[i].has_demand ? EurPerMwh() : worth_});
    if (!sold_.empty()) problem.hold(sold_[index].during(stretch));
    // An open end makes many optima tie, and the kernel's centre of them would cycle needlessly.
    schedule_ = solver_.somehow(problem, viable_.empty() ? solve : solve_on_cbc);
    first_step_ = gate.delivery.first;

    Position position = problem.sold.value_or(position_of(problem, schedule_));
    Orders orders{.energy_mw = std::move(position.bids_mw),
                  .houses_mw = std::move(position.houses_mw)};
    for (ReserveAward& award : position.reserve) {
      ReserveOffer& offer =
          orders.reserve.emplace_back(ReserveOffer{.power_mw = std::move(award.offered_mw)});
      for (const double price : award.price_eur_per_mwh) offer.prices.emplace_back(price);
    }
    return orders;
  }

  void set(const Situation& now, Setpoints& out) override {
    copy_setpoints(schedule_, now.known.now() - first_step_, out.schedule, out.t);
  }

 private:
  /// A battery may end a window anywhere. A pool must end it as in the plan.
  void find_ends(const Problem& window) {
    viable_.clear();
    for (const Store& store : window.fleet.stores) {
      const LevelRange planned{Mwh(store.end_mwh), Mwh(store.end_mwh)};
      const LevelRange any = StoreStep(store, window.steps() - 1, window.step_length()).levels();
      viable_.push_back(
          viable_levels(store, window.step_length(), store.has_demand ? planned : any));
    }
  }

  PolicySolver solver_;
  EurPerMwh worth_;
  std::span<const Position> sold_;
  std::vector<std::vector<LevelRange>> viable_;  ///< By store and step of the window.
  Schedule schedule_;
  std::size_t first_step_ = 0;
};

}  // namespace

Strategy make_rolling(const PolicySolver& solver, EurPerMwh worth, std::span<const Position> sold) {
  const auto policy = std::make_shared<RollingWindows>(solver, worth, sold);
  return {policy, policy, Foresight::rolling};
}

}  // namespace derfolio
