#include "support/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace derfolio::test {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

class ScenarioReplay {
 public:
  ScenarioReplay(const Window& window, const Schedule& schedule, std::size_t scenario, Replay& out)
      : window_(window), schedule_(schedule), s_(scenario), out_(out) {
    for (const Store& store : window.fleet.stores) levels_.push_back(store.start_mwh);
  }

  double run() {
    const Fleet& fleet = window_.fleet;
    const Prices& prices = window_.prices;
    for (t_ = 0; t_ < prices.day_ahead.rows(); ++t_) {
      const double bid =
          within("bid", schedule_.bid_mw[t_], fleet.bid_low_mw[t_], fleet.bid_high_mw[t_]);
      const double surplus = within("surplus", schedule_.surplus_mw(t_, s_), 0, unlimited);
      const double shortfall = within("shortfall", schedule_.shortfall_mw(t_, s_), 0, unlimited);
      const double delivered = fleet.output_mw(t_, s_) - curtailed() + generated() + discharged();
      within("balance", delivered - bid - surplus + shortfall, 0, 0);
      eur_per_hour_ += bid * prices.day_ahead(t_, s_) + surplus * prices.surplus(t_, s_) -
                       shortfall * prices.shortfall(t_, s_);
    }
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      within("end level", levels_[i], fleet.stores[i].end_mwh, fleet.stores[i].end_mwh);
    }
    return eur_per_hour_ * prices.step_hours + fleet.margins_eur[s_] + fleet.reimbursements_eur[s_];
  }

 private:
  double within(const char* what, double value, double low, double high, double slack = 1e-6) {
    if (!(value >= low - slack && value <= high + slack)) {
      out_.violations.push_back(fmt::format("{} is {} in step {}, scenario {}: not in [{}, {}]",
                                            what, value, t_, s_, low, high));
    }
    return value;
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
      if (mw == 0) continue;
      const double level = mw / plant.size_mw * static_cast<double>(plant.fuel_eur_per_mwh.cols());
      within("generator level", level, std::round(level), std::round(level));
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
                       (in * step.charge_efficiency - out / store.discharge_efficiency);
      within("level", levels_[i], step.low_mwh, step.high_mwh);
      within("stated level", dispatch.level_mwh(t_, s_), levels_[i], levels_[i]);
      eur_per_hour_ -= out * store.wear_eur_per_mwh;
      total += out - in;
    }
    return total;
  }

  const Window& window_;
  const Schedule& schedule_;
  std::size_t s_;
  Replay& out_;
  std::size_t t_ = 0;
  std::vector<double> levels_;
  double eur_per_hour_ = 0;
};

}  // namespace

Replay replay(const Window& window, const Schedule& schedule) {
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
