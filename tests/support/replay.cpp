#include "support/replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "support/replay_parts.hpp"

namespace derfolio::test {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

class ScenarioReplay {
 public:
  ScenarioReplay(const Problem& window, const Schedule& schedule, std::size_t scenario, Replay& out)
      : window_(window), schedule_(schedule), s_(scenario), out_(out) {
    for (std::size_t i = 0; i < window.fleet.stores.size(); ++i)
      levels_.push_back(window.start ? window.start->level(i, scenario).value()
                                     : window.fleet.stores[i].start_mwh);
    baseline_levels_ = levels_;
  }

  double run() {
    const Devices& fleet = window_.fleet;
    const Prices& prices = window_.prices;
    for (t_ = 0; t_ < prices.day_ahead.rows(); ++t_) {
      const double bid =
          within("bid", schedule_.bid_mw[t_], fleet.bid_low_mw[t_], fleet.bid_high_mw[t_]);
      const double surplus = within("surplus", schedule_.surplus_mw(t_, s_), 0, unlimited);
      const double shortfall = within("shortfall", schedule_.shortfall_mw(t_, s_), 0, unlimited);
      double delivered = fleet.output_mw(t_, s_) - curtailed() + generated() + discharged();
      delivered += metered() - called();
      for (const DemandDispatch& demand : schedule_.demands) delivered -= demand.load_mw(t_, s_);
      within("balance", delivered - bid - traded() - surplus + shortfall, 0, 0);
      replay_grid_limit(cursor(), delivered);
      replay_grid(cursor());
      replay_past(cursor());
      eur_per_hour_ += bid * prices.day_ahead(t_, s_) + surplus * prices.surplus(t_, s_) -
                       shortfall * prices.shortfall(t_, s_);
    }
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      const Store& store = fleet.stores[i];
      const LevelRange end = window_.ends.empty()
                                 ? LevelRange{Mwh(store.end_mwh), Mwh(store.end_mwh)}
                                 : window_.ends[i].levels;
      within("end level", levels_[i], end.low.value(), end.high.value());
      if (const auto& stored = store.stored_energy)
        eur_per_hour_ +=
            (levels_[i] - stored->reference.value()) * stored->price.value() / prices.step_hours;
    }
    return eur_per_hour_ * prices.step_hours + fleet.margins_eur[s_] +
           fleet.reimbursements_eur[s_] + replay_plants(cursor()) + replay_demands(cursor()) +
           replay_capacity(cursor());
  }

 private:
  double within(const char* what, double value, double low, double high, double slack = 1e-6) {
    return cursor().within(what, value, low, high, slack);
  }

  [[nodiscard]] ReplayCursor cursor() const { return {window_, schedule_, out_, s_, t_}; }

  double traded() {
    double total = 0;
    for (const Trade& trade : schedule_.trades) {
      if (t_ < trade.first_step) within("trade in a closed step", trade.sold_mw[t_], 0, 0);
      eur_per_hour_ += trade.sold_mw[t_] * trade.price_eur_per_mwh[t_];
      total += trade.sold_mw[t_];
    }
    return total;
  }

  double curtailed() {
    double total = 0;
    for (std::size_t i = 0; i < window_.fleet.curtailments.size(); ++i) {
      const Curtailment& option = window_.fleet.curtailments[i];
      const double mw =
          within("curtailment", schedule_.curtailed_mw[i](t_, s_), 0, option.limit_mw(t_, s_));
      eur_per_hour_ -= mw * option.margin_eur_per_mwh;
      total += mw;
    }
    return total;
  }

  double generated() {
    double total = 0;
    for (std::size_t i = 0; i < window_.fleet.generators.size(); ++i) {
      const Generator& plant = window_.fleet.generators[i];
      const double mw = within("generation", schedule_.generated_mw[i](t_, s_), 0, plant.size_mw);
      if (mw == 0 || plant.size_mw == 0) continue;
      const double level = mw / plant.size_mw * static_cast<double>(plant.fuel_eur_per_mwh.cols());
      if (!plant.stepless) within("generator level", level, std::round(level), std::round(level));
      const auto column = static_cast<std::size_t>(std::max(1.0, std::round(level))) - 1;
      eur_per_hour_ += mw * (plant.premium_eur_per_mwh - plant.fuel_eur_per_mwh(t_, column));
      total += mw;
    }
    return total;
  }

  double discharged() {
    double total = 0;
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      const Store& store = window_.fleet.stores[i];
      const Store::Step& step = store.steps[t_];
      const StoreDispatch& dispatch = schedule_.stores[i];
      const double in = within("charge", dispatch.charge_mw(t_, s_), 0, step.charge_limit_mw);
      const double out =
          within("discharge", dispatch.discharge_mw(t_, s_), 0, step.discharge_limit_mw);
      within("flow in both directions", std::min(in, out), 0, 0, 0);
      levels_[i] = store.keep * levels_[i] - step.draw_mwh +
                   window_.prices.step_hours *
                       (in * step.charge_efficiency - out / store.discharge_efficiency +
                        replayed_call_mw(cursor(), i));
      within("level", levels_[i], step.low_mwh, step.high_mwh);
      within("stated level", dispatch.level_mwh(t_, s_), levels_[i], levels_[i]);
      eur_per_hour_ -= out * store.wear_eur_per_mwh;
      total += out - in;
    }
    return total;
  }

  /// The called power that an asset stands for, or the power that it holds ready beyond that.
  [[nodiscard]] double duty(std::vector<Matrix> ReserveTrade::*shares, std::size_t index, bool up,
                            bool called) const {
    double mw = 0;
    for (std::size_t a = 0; a < window_.reserve.auctions.size(); ++a) {
      const double activation = window_.reserve.auctions[a].activation(t_, s_);
      if (products.at(schedule_.reserve[a].product).up == up)
        mw +=
            (called ? activation : 1 - activation) * (schedule_.reserve[a].*shares)[index](t_, s_);
    }
    return mw;
  }

  [[nodiscard]] double store_call(std::size_t index) const {
    return duty(&ReserveTrade::store_mw, index, true, true) -
           duty(&ReserveTrade::store_mw, index, false, true);
  }

  [[nodiscard]] double store_power(std::size_t index) const {
    return schedule_.stores[index].discharge_mw(t_, s_) - schedule_.stores[index].charge_mw(t_, s_);
  }

  double metered() {
    double total = 0;
    for (std::size_t i = 0; i < window_.fleet.meters.size(); ++i) {
      const Meter& meter = window_.fleet.meters[i];
      const double need = meter.load_mw(t_, s_) - meter.pv_mw(t_, s_);
      const double bought = within("bought", schedule_.meters[i].bought_mw(t_, s_), 0, unlimited);
      const double sold = within("sold", schedule_.meters[i].sold_mw(t_, s_), 0, unlimited);
      const double baseline = store_power(meter.store) - store_call(meter.store);
      within("buying and selling at once", std::min(bought, sold), 0, 0);
      within("meter", bought - sold + baseline, need, need);
      within("baseline of the houses", baseline, -std::abs(need), std::abs(need));
      eur_per_hour_ += (std::max(0.0, need) - bought) * meter.buy_eur_per_mwh[t_] -
                       (std::max(0.0, -need) - sold) * meter.sell_eur_per_mwh[t_];
      total += bought - sold - need;
    }
    return total;
  }

  void check_duration(const Matrix& offered) {
    const auto is_on = [&](std::size_t t) { return t < offered.rows() && offered(t, s_) > 1e-6; };
    if (!is_on(t_) || (t_ > 0 && is_on(t_ - 1))) return;
    std::size_t steps = 0;
    while (is_on(t_ + steps)) ++steps;
    within("duration", static_cast<double>(steps), static_cast<double>(window_.reserve.min_steps),
           unlimited);
  }

  void check_readiness() {
    const double dt = window_.prices.step_hours;
    const double hold = window_.reserve.hold_hours;
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      const Store& store = window_.fleet.stores[i];
      const Store::Step& step = store.steps[t_];
      const double call = store_call(i);
      const double baseline =
          within("baseline", store_power(i) - call, -step.charge_limit_mw, step.discharge_limit_mw);
      if (!store.has_demand) within("baseline against a call", baseline * call, 0, unlimited);
      baseline_levels_[i] =
          store.keep * baseline_levels_[i] - step.draw_mwh -
          dt * baseline * (baseline > 0 ? 1 / store.discharge_efficiency : step.charge_efficiency);
      // A rolling window starts its baseline anew.
      if (window_.ends.empty())
        within("baseline level", baseline_levels_[i], step.low_mwh, step.high_mwh);
      const double up = duty(&ReserveTrade::store_mw, i, true, false);
      const double down = duty(&ReserveTrade::store_mw, i, false, false);
      within("power held back", store_power(i), down - step.charge_limit_mw,
             step.discharge_limit_mw - up);
      within("energy held back", levels_[i], step.low_mwh + hold * up / store.discharge_efficiency,
             step.high_mwh - hold * down * step.charge_efficiency);
    }
    for (std::size_t i = 0; i < window_.fleet.generators.size(); ++i) {
      const auto share = [&](bool up, bool called) {
        return duty(&ReserveTrade::generator_mw, i, up, called);
      };
      const double power = schedule_.generated_mw[i](t_, s_);
      const double size = window_.fleet.generators[i].size_mw;
      within("baseline of a plant", power - share(true, true) + share(false, true), 0, size);
      within("room of a plant", power, share(false, false), size - share(true, false));
    }
  }

  double called() {
    double total = 0;
    std::array<double, 2> by_direction{};
    for (std::size_t a = 0; a < window_.reserve.auctions.size(); ++a) {
      const ReserveTerms::Auction& auction = window_.reserve.auctions[a];
      const ReserveTrade& trade = schedule_.reserve[a];
      const bool up = products.at(auction.product).up;
      const double offer = within("common offer", trade.offered_mw(t_, s_), trade.offered_mw(t_, 0),
                                  trade.offered_mw(t_, 0));
      if (offer > 1e-6) within("offer", offer, window_.reserve.min_bid_mw, auction.volume_mw[t_]);
      check_duration(trade.offered_mw);
      double ready = 0;
      for (const Matrix& share : trade.store_mw) ready += within("share", share(t_, s_), 0, offer);
      for (const Matrix& share : trade.generator_mw)
        ready += within("share", share(t_, s_), 0, offer);
      within("shares", ready, offer, offer);
      const double call = (up ? 1 : -1) * offer * auction.activation(t_, s_);
      eur_per_hour_ += call * auction.price_eur_per_mwh[t_] +
                       offer * auction.capacity_eur_per_mw_hour[t_] -
                       trade.undelivered_mw(t_, s_) * auction.penalty_eur_per_mwh[t_];
      by_direction.at(up ? 0 : 1) += offer;
      total += call;
    }
    if (window_.reserve.one_direction)
      within("offers in both directions", std::min(by_direction[0], by_direction[1]), 0, 0);
    if (!window_.reserve.auctions.empty()) check_readiness();
    return total;
  }

  const Problem& window_;
  const Schedule& schedule_;
  std::size_t s_;
  Replay& out_;
  std::size_t t_ = 0;
  std::vector<double> levels_;
  std::vector<double> baseline_levels_;
  double eur_per_hour_ = 0;
};

}  // namespace

double ReplayCursor::within(const char* what, double value, double low, double high,
                            double slack) const {
  if (!(value >= low - slack && value <= high + slack)) {
    out.violations.push_back(fmt::format("{} is {} in step {}, scenario {}: not in [{}, {}]", what,
                                         value, t, s, low, high));
  }
  return value;
}

Replay replay(const Problem& window, const Schedule& schedule) {
  Replay result;
  for (std::size_t s = 0; s < window.prices.day_ahead.cols(); ++s) {
    result.profits.push_back(ScenarioReplay(window, schedule, s, result).run());
  }
  // The CVaR as a maximum over thresholds, one of which is a profit.
  const auto count = static_cast<double>(result.profits.size());
  double mean = 0;
  double tail = -unlimited;
  for (const double threshold : result.profits) {
    double below = 0;
    for (const double profit : result.profits) below += std::max(0.0, threshold - profit);
    tail = std::max(tail, threshold - below / (count * (1 - window.risk.alpha)));
    mean += threshold / count;
  }
  result.objective = (1 - window.risk.beta) * mean + window.risk.beta * tail;
  return result;
}

}  // namespace derfolio::test
