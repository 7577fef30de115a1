#include <algorithm>
#include <utility>

#include "policy/greedy.hpp"
#include "policy/merit_order.hpp"

namespace derfolio {
namespace {

/// The combinations of their levels grow exponentially.
constexpr std::size_t plants_weighed_at_once = 3;

double running_cost(const Generator& generator, std::size_t t, std::size_t level) {
  return generator.fuel_eur_per_mwh(t, level - 1) - generator.premium_eur_per_mwh;
}

/// Meets what the bid and the calls still need with the cheapest options, one step at a time.
class MeritOrderDispatch final : public DispatchPolicy {
 public:
  explicit MeritOrderDispatch(std::shared_ptr<UsualWindows> usual) : usual_(std::move(usual)) {}

  // Its steps are so small that the calls between them would take a good part of the time.
  [[gnu::flatten]] void set(const Situation& now, Setpoints& out) override {
    if (out.t == 0) open_window(now.known);
    open_step(now.known, out.t);
    const double bid_mw = now.sold[window_index_].bids_mw[out.t];
    for (std::size_t s = 0; s < now.known.scenarios(); ++s)
      dispatch(now, {out.t, s, &out.schedule}, bid_mw);
  }

 private:
  /// Where the set points of one step and scenario go.
  struct Target {
    std::size_t t;
    std::size_t s;
    Schedule* schedule;
  };

  /// A level of a plant, with the cost of meeting the whole need beside it.
  struct Level {
    double mw;
    double eur_per_hour;
  };

  [[nodiscard]] const Devices& devices() const { return window_->forecast.fleet; }

  [[gnu::noinline]] void open_window(const Information& known) {
    window_ = &usual_->at(known.now(), known);
    window_index_ = known.time().window_at(known.now());
    day_of_prices_.resize(known.scenarios());
    ranges_.resize(devices().stores.size());
    store_power_mw_.resize(devices().stores.size());
    site_power_mw_.resize(devices().curtailments.size());
    level_plants_.clear();
    for (std::size_t i = 0; i < devices().generators.size(); ++i) {
      if (!devices().generators[i].follows_host()) level_plants_.push_back(i);
    }
  }

  void open_step(const Information& known, std::size_t t) {
    const std::size_t step = known.now();
    const std::size_t day = known.time().steps_per_day();
    for (std::size_t s = 0; s < day_of_prices_.size(); ++s)
      day_of_prices_[s] += known.day_ahead_prices(step)[s] -
                           (step >= day ? known.day_ahead_prices(step - day)[s] : 0);
    priced_steps_ = static_cast<double>(std::min(step + 1, day));
    for (const std::size_t p : known.traded()) {
      const Product& product = products[p];
      if (const auto price = known.recent_reserve_price(p))
        recent_[product.up ? 1 : 0].by_service[product.service] = product.sign() * price->value();
    }
    const auto& plants = devices().generators;
    std::ranges::sort(level_plants_, {}, [&](std::size_t i) {
      return std::pair(running_cost(plants[i], t, plants[i].levels()), i);
    });
  }

  void dispatch(const Situation& now, Target target, double bid_mw) {
    const auto [t, s, schedule] = target;
    std::array<double, 2> called_mw{};
    for (const ReserveTrade& trade : schedule->reserve)
      called_mw[products[trade.product].service] +=
          products[trade.product].sign() * trade.called_mw(t, s);
    double lack_mw = bid_mw - now.known.output_mw()[s];
    for (std::size_t i = 0; i < ranges_.size(); ++i) {
      ranges_[i] = window_->courses[i].range(t, now.state.level(i, s));
      store_power_mw_[i] = ranges_[i].clamp(window_->courses[i].power(t)).value();
      lack_mw -= store_power_mw_[i];
    }
    std::ranges::fill(site_power_mw_, 0);

    Need need(lack_mw, called_mw);
    const Mw sold(bid_mw + called_mw[0] + called_mw[1]);
    const bool short_of_power = need.mw() > 0;
    if (short_of_power) rank(now.known, target, sold, true);
    if (!short_of_power || !level_plants_.empty()) rank(now.known, target, sold, false);
    for (std::span<const std::size_t> plants = level_plants_; !plants.empty() && need.mw() > 0;
         plants = plants.subspan(1)) {
      const double mw =
          best_level(t, plants.first(std::min(plants.size(), plants_weighed_at_once)), need).mw;
      schedule->generated_mw[plants.front()](t, s) = mw;
      need.meet(devices().generators[plants.front()].serves, mw);
    }
    (need.mw() > 0 ? raise_ : lower_).meet(need);

    for (std::size_t i = 0; i < site_power_mw_.size(); ++i)
      schedule->curtailed_mw[i](t, s) = -site_power_mw_[i];
    for (std::size_t i = 0; i < store_power_mw_.size(); ++i) {
      schedule->stores[i].charge_mw(t, s) = std::max(0.0, -store_power_mw_[i]);
      schedule->stores[i].discharge_mw(t, s) = std::max(0.0, store_power_mw_[i]);
    }
  }

  /// That of the first of these plants. A level can overshoot, so each is priced together with the
  /// best way to meet what it leaves.
  [[nodiscard]] Level best_level(std::size_t t, std::span<const std::size_t> plants,
                                 Need need) const {
    if (plants.empty() || need.mw() <= 0)
      return {0, (need.mw() > 0 ? raise_ : lower_).cost_of(need)};
    const Generator& plant = devices().generators[plants.front()];
    const double open_mw = need.open_to(plant.serves);
    Level best{0, best_level(t, plants.subspan(1), need).eur_per_hour};
    for (std::size_t level = 1; level <= plant.levels() && plant.power_mw(level - 1) < open_mw;
         ++level) {
      const double mw = plant.power_mw(level);
      Need rest = need;
      rest.meet(plant.serves, mw);
      const double cost =
          mw * running_cost(plant, t, level) + best_level(t, plants.subspan(1), rest).eur_per_hour;
      if (cost < best.eur_per_hour) best = {mw, cost};
    }
    return best;
  }

  void rank(const Information& known, Target target, Mw sold, bool up) {
    const auto [t, s, schedule] = target;
    const double sign = up ? 1 : -1;
    MeritOrder& order = up ? raise_ : lower_;
    const auto [surplus, shortfall] = known.expected_imbalance(s);
    Mw tolerated(std::numeric_limits<double>::infinity());
    if (const auto& limit = window_->forecast.limit)
      tolerated = up ? Mw(limit->import_mw) + sold : Mw(limit->export_mw) - sold;
    order.reset(up ? shortfall : -surplus, tolerated);
    for (std::size_t i = 0; i < devices().generators.size(); ++i) {
      const Generator& plant = devices().generators[i];
      if (!plant.follows_host()) continue;
      order.add({sign * running_cost(plant, t, 1), up ? plant.band[t].up_mw : plant.band[t].down_mw,
                 plant.serves, &schedule->generated_mw[i](t, s)});
    }
    for (std::size_t i = 0; i < ranges_.size(); ++i) rank_store(i, target, up);
    for (std::size_t i = 0; i < site_power_mw_.size() && !up; ++i)
      order.add({devices().curtailments[i].margin_eur_per_mwh, known.curtailable(i, s).value(),
                 serves_all, &site_power_mw_[i]});
  }

  // Stored energy is worth what undoing the move will cost or earn. A battery undoes it through
  // reserve in the other direction, if it offers any. Else the day-ahead price stands in.
  void rank_store(std::size_t index, Target target, bool up) {
    const Store& store = devices().stores[index];
    const double efficiency = store.steps[target.t].charge_efficiency;
    const double sign = up ? 1 : -1;
    const double earned = recent_[up ? 0 : 1].best(store.serves);
    const bool by_reserve = !store.has_demand && earned != Earnings::nothing;
    const double worth = (by_reserve ? -sign * earned : day_of_prices_[target.s] / priced_steps_) /
                         std::max(1.0, efficiency);
    const double charging = (worth - wear_one_way(store)) * efficiency;
    const double discharging = (worth + wear_one_way(store)) / store.discharge_efficiency;

    double& power = store_power_mw_[index];
    const double from = up ? power : ranges_[index].low.value();
    const double to = up ? ranges_[index].high.value() : power;
    MeritOrder& order = up ? raise_ : lower_;
    order.add({sign * charging, std::min(to, 0.0) - from, store.serves, &power});
    order.add({sign * discharging, to - std::max(from, 0.0), store.serves, &power});
  }

  std::shared_ptr<UsualWindows> usual_;
  const UsualWindow* window_ = nullptr;
  std::size_t window_index_ = 0;
  std::vector<std::size_t> level_plants_;  ///< Those that run at whole levels, cheapest first.

  // Of the step.
  std::vector<double> day_of_prices_;  ///< By scenario: the sum over the last 24 hours.
  double priced_steps_ = 1;            ///< How many steps that sum holds.
  std::array<Earnings, 2> recent_;     ///< Of downward reserve, and of upward.

  // Of the step and scenario.
  std::vector<PowerRange> ranges_;
  std::vector<double> store_power_mw_;
  std::vector<double> site_power_mw_;  ///< By curtailment, and never above 0.
  MeritOrder raise_{1};
  MeritOrder lower_{-1};
};

}  // namespace

std::shared_ptr<DispatchPolicy> make_merit_order_dispatch(std::shared_ptr<UsualWindows> usual) {
  return std::make_shared<MeritOrderDispatch>(std::move(usual));
}

}  // namespace derfolio
