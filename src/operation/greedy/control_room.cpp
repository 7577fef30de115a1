// The greedy index of Falabretti, Gulotta and Spinelli. docs/real-time.md has its formulas.
#include "operation/greedy/control_room.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "operation/greedy/site_errors.hpp"

namespace derfolio::greedy {
namespace {

/// The combinations of their levels grow exponentially.
constexpr std::size_t plants_weighed_at_once = 3;

/// Wear is paid per MWh discharged. Each direction is ranked with half of it.
double wear_one_way(const Store& store) { return store.wear_eur_per_mwh / 2; }

double running_cost(const Generator& generator, std::size_t t, std::size_t level) {
  return generator.fuel_eur_per_mwh(t, level - 1) - generator.premium_eur_per_mwh;
}

}  // namespace

ControlRoom::ControlRoom(const ScenarioSet& scenario_set, const Outlook& outlook,
                         const Portfolio& portfolio)
    : scenario_set_(&scenario_set),
      outlook_(&outlook),
      portfolio_(&portfolio),
      block_hours_(std::chrono::duration<double>(scenario_set.study().market.reserve.block) /
                   std::chrono::hours(1)) {
  const Problem first = scenario_set.window(0, portfolio);
  const Devices& fleet = first.fleet;
  levels_mwh_ = Matrix(fleet.stores.size(), first.scenarios());
  for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
    usual_levels_mwh_.push_back(fleet.stores[i].start_mwh);
    std::ranges::fill(levels_mwh_.row(i), fleet.stores[i].start_mwh);
  }
  std::size_t longest_wait = 0;
  for (std::size_t t = 0; t < outlook.closure.size(); ++t) {
    longest_wait = std::max(longest_wait, t - outlook.closure[t]);
  }
  excesses_mwh_ = Matrix(std::bit_ceil(longest_wait + 1), levels_mwh_.values().size());
  day_of_prices_.resize(first.scenarios());
  ranges_.resize(fleet.stores.size());
  store_power_mw_.resize(fleet.stores.size());
  site_power_mw_.resize(fleet.curtailments.size());
  for (std::size_t i = 0; i < fleet.generators.size(); ++i) {
    if (!fleet.generators[i].follows_host()) level_plants_.push_back(i);
  }
}

// Its steps are so small that the calls between them would take a good part of the time.
[[gnu::flatten]] void ControlRoom::run_step(std::size_t t) {
  const Moment now = open_step(t);
  for (std::size_t s = 0; s < plan_.window.scenarios(); ++s)
    dispatch(now, s, trade_reserve(now, s));
}

Plan ControlRoom::run_next(std::span<const double> bids_mw) {
  open_window(bids_mw);
  for (std::size_t t = 0; t < plan_.window.steps(); ++t) run_step(t);
  for (std::size_t i = 0; i < courses_.size(); ++i) {
    usual_levels_mwh_[i] = courses_[i].usual_level_mwh(plan_.window.steps());
  }
  settle(plan_.window, plan_.schedule);
  ++window_;
  return std::move(plan_);
}

void ControlRoom::open_window(std::span<const double> bids_mw) {
  plan_.window = scenario_set_->window(window_, *portfolio_);
  const Problem& window = plan_.window;
  Schedule& schedule = plan_.schedule = Schedule(window);
  courses_.clear();
  for (const Store& store : window.fleet.stores) {
    courses_.emplace_back(store, window.prices.step_hours, usual_levels_mwh_[courses_.size()]);
  }
  schedule.bid_mw = forecast_mw(*scenario_set_, *portfolio_, window_);
  const std::size_t first = scenario_set_->study().grid.windows()[window_].first;
  for (std::size_t t = 0; t < window.steps(); ++t) {
    for (const StoreCourse& course : courses_) schedule.bid_mw[t] += course.usual_power_mw(t);
    if (!bids_mw.empty()) schedule.bid_mw[t] = bids_mw[first + t];
  }
  const Matrix none(window.steps(), window.scenarios());
  for (const std::size_t p : outlook_->offered) {
    schedule.reserve.push_back({p, std::vector<double>(window.steps()), none, none, none});
  }
  if (!schedule.reserve.empty()) {
    expected_error_mw_ = expected_error_mw(*scenario_set_, *outlook_, *portfolio_, window_);
  }
}

ControlRoom::Moment ControlRoom::open_step(std::size_t t) {
  const std::size_t step = scenario_set_->study().grid.windows()[window_].first + t;
  const auto excesses_at = [&](std::size_t when) {
    return excesses_mwh_.row(when & (excesses_mwh_.rows() - 1));
  };
  const Matrix& prices = scenario_set_->scenarios().front();
  const std::size_t day = outlook_->steps_per_day;
  for (std::size_t s = 0; s < prices.cols(); ++s) {
    day_of_prices_[s] += prices(step, s) - (step >= day ? prices(step - day, s) : 0);
    for (std::size_t i = 0; i < courses_.size(); ++i) {
      excesses_at(step)[i * prices.cols() + s] = levels_mwh_(i, s) - courses_[i].usual_level_mwh(t);
    }
  }

  Moment now{.t = t,
             .step = step,
             .desks = outlook_->desks[step],
             .excesses_at_closure_mwh = excesses_at(outlook_->closure[step])};
  const auto& plants = plan_.window.fleet.generators;
  for (const Generator& plant : plants) {
    now.up.add(plant.serves,
               {plant.follows_host() ? plant.band[t].up_mw : plant.size_mw, plant.size_mw});
    now.down.add(plant.serves, {plant.follows_host() ? plant.band[t].down_mw : 0, plant.size_mw});
  }
  std::ranges::sort(level_plants_, {}, [&](std::size_t i) {
    return std::pair(running_cost(plants[i], t, plants[i].levels()), i);
  });
  for (ReserveTrade& trade : plan_.schedule.reserve) {
    const Product& product = products[trade.product];
    const double bid = (product.up ? now.desks.up : now.desks.down).terms[product.service].bid;
    trade.price_eur_per_mwh[t] = bid == ReserveDesk::nothing ? 0 : product.sign() * bid;
  }
  return now;
}

// The offer was made when the auction closed, and is worked out here from what was known then.
std::array<double, 2> ControlRoom::trade_reserve(const Moment& now, std::size_t s) {
  if (plan_.schedule.reserve.empty()) return {};
  const std::size_t t = now.t;
  Band up = now.up;
  Band down = now.down;
  const double price = outlook_->price_is_known[now.step]
                           ? plan_.window.prices.day_ahead(t, s)
                           : scenario_set_->study().market.day_ahead.forecast[now.step];
  for (std::size_t i = 0; i < courses_.size(); ++i) {
    const StoreCourse& course = courses_[i];
    const Store& store = course.store();
    const double restoring = course.restoring_mw(
        t, now.excesses_at_closure_mwh[i * levels_mwh_.cols() + s], block_hours_);
    const auto pays = [&](const ReserveDesk& desk, double day_ahead_earnings) {
      return desk.best(store.serves, &ReserveDesk::Terms::bid) - day_ahead_earnings >
             wear_one_way(store);
    };
    // What it could keep up for a whole block.
    const Store::Step& step = store.steps[t];
    const double rating_mw =
        std::min(step.charge_limit_mw, (step.high_mwh - step.low_mwh) / block_hours_);
    up.add(store.serves, {pays(now.desks.up, price) ? restoring : 0, rating_mw});
    down.add(store.serves, {pays(now.desks.down, -price) ? -restoring : 0, rating_mw});
  }

  const std::array deals{now.desks.down.trade(down, -expected_error_mw_(t, s)),
                         now.desks.up.trade(up, expected_error_mw_(t, s))};
  std::array<double, 2> called_mw{};
  for (ReserveTrade& trade : plan_.schedule.reserve) {
    const Product& product = products[trade.product];
    const ReserveDesk::Deal& deal = deals[product.up ? 1 : 0][product.service];
    trade.offered_mw(t, s) = deal.offered_mw;
    trade.accepted_mw(t, s) = deal.accepted_mw;
    trade.called_mw(t, s) = deal.called_mw;
    called_mw[product.service] += product.sign() * deal.called_mw;
  }
  return called_mw;
}

void ControlRoom::dispatch(const Moment& now, std::size_t s, std::array<double, 2> called_mw) {
  const std::size_t t = now.t;
  Schedule& schedule = plan_.schedule;
  double lack_mw = schedule.bid_mw[t] - plan_.window.fleet.output_mw(t, s);
  for (std::size_t i = 0; i < courses_.size(); ++i) {
    ranges_[i] = courses_[i].range(t, levels_mwh_(i, s));
    store_power_mw_[i] = std::clamp(courses_[i].usual_power_mw(t), ranges_[i].low, ranges_[i].high);
    lack_mw -= store_power_mw_[i];
  }
  std::ranges::fill(site_power_mw_, 0);

  Need need(lack_mw, called_mw);
  const bool short_of_power = need.mw() > 0;
  if (short_of_power) rank(now, s, true);
  if (!short_of_power || !level_plants_.empty()) rank(now, s, false);
  for (std::span<const std::size_t> plants = level_plants_; !plants.empty() && need.mw() > 0;
       plants = plants.subspan(1)) {
    const double mw =
        best_level(t, plants.first(std::min(plants.size(), plants_weighed_at_once)), need).mw;
    schedule.generated_mw[plants.front()](t, s) = mw;
    need.meet(plan_.window.fleet.generators[plants.front()].serves, mw);
  }
  (need.mw() > 0 ? raise_ : lower_).meet(need);

  for (std::size_t i = 0; i < site_power_mw_.size(); ++i)
    schedule.curtailed_mw[i](t, s) = -site_power_mw_[i];
  for (std::size_t i = 0; i < courses_.size(); ++i) {
    StoreDispatch& store = schedule.stores[i];
    store.charge_mw(t, s) = std::max(0.0, -store_power_mw_[i]);
    store.discharge_mw(t, s) = std::max(0.0, store_power_mw_[i]);
    store.level_mwh(t, s) = levels_mwh_(i, s) =
        courses_[i].level_after(t, levels_mwh_(i, s), store_power_mw_[i]);
  }
}

// A level can overshoot, so each is priced together with the best way to meet what it leaves.
ControlRoom::Level ControlRoom::best_level(std::size_t t, std::span<const std::size_t> plants,
                                           Need need) const {
  if (plants.empty() || need.mw() <= 0) return {0, (need.mw() > 0 ? raise_ : lower_).cost_of(need)};
  const Generator& plant = plan_.window.fleet.generators[plants.front()];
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

void ControlRoom::rank(const Moment& now, std::size_t s, bool up) {
  const Devices& fleet = plan_.window.fleet;
  const double sign = up ? 1 : -1;
  MeritOrder& order = up ? raise_ : lower_;
  order.reset(sign * imbalance_eur_per_mwh(now, s, up));
  for (std::size_t i = 0; i < fleet.generators.size(); ++i) {
    const Generator& plant = fleet.generators[i];
    if (!plant.follows_host()) continue;
    order.add({sign * running_cost(plant, now.t, 1),
               up ? plant.band[now.t].up_mw : plant.band[now.t].down_mw, plant.serves,
               &plan_.schedule.generated_mw[i](now.t, s)});
  }
  for (std::size_t i = 0; i < courses_.size(); ++i) rank_store(now, s, i, up);
  for (std::size_t i = 0; i < fleet.curtailments.size() && !up; ++i) {
    const Curtailment& sites = fleet.curtailments[i];
    order.add({sites.margin_eur_per_mwh, sites.limit_mw(now.t, s), serves_all, &site_power_mw_[i]});
  }
}

// Stored energy is worth what undoing the move will cost or earn. A battery undoes it through
// reserve in the other direction, if it offers any. Else the day-ahead price stands in.
void ControlRoom::rank_store(const Moment& now, std::size_t s, std::size_t index, bool up) {
  const Store& store = courses_[index].store();
  const double efficiency = store.steps[now.t].charge_efficiency;
  const auto steps = static_cast<double>(std::min(now.step + 1, outlook_->steps_per_day));
  const double sign = up ? 1 : -1;
  const double earned =
      (up ? now.desks.down : now.desks.up).best(store.serves, &ReserveDesk::Terms::recent);
  const bool by_reserve = !store.has_demand && earned != ReserveDesk::nothing;
  const double worth =
      (by_reserve ? -sign * earned : day_of_prices_[s] / steps) / std::max(1.0, efficiency);
  const double charging = (worth - wear_one_way(store)) * efficiency;
  const double discharging = (worth + wear_one_way(store)) / store.discharge_efficiency;

  double& power = store_power_mw_[index];
  const double from = up ? power : ranges_[index].low;
  const double to = up ? ranges_[index].high : power;
  MeritOrder& order = up ? raise_ : lower_;
  order.add({sign * charging, std::min(to, 0.0) - from, store.serves, &power});
  order.add({sign * discharging, to - std::max(from, 0.0), store.serves, &power});
}

// A price that is published only afterwards has to be guessed. Under the dual rule the zone is
// taken to be on the portfolio's side, which is the worse case.
double ControlRoom::imbalance_eur_per_mwh(const Moment& now, std::size_t s, bool up) const {
  const Prices& prices = plan_.window.prices;
  const Market::Rule rule = scenario_set_->rule();
  if (is_foreseeable(rule)) {
    return up ? prices.shortfall(now.t, s) : prices.surplus(now.t, s);
  }
  const double price = prices.day_ahead(now.t, s);
  const auto& usual = (up ? outlook_->up_eur_per_mwh : outlook_->down_eur_per_mwh)[now.step];
  if (rule == Market::Rule::dual && usual)
    return up ? std::max(price, *usual) : std::min(price, *usual);
  const double spread = scenario_set_->study().market.spread_eur_per_mwh[now.step];
  return up ? price + spread : price - spread;
}

}  // namespace derfolio::greedy
