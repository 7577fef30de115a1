#include "derfolio/model/capacity.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio {

void Readiness::add(const CapacityProduct& product, std::size_t step, double mw) {
  if (product.up) {
    up_mw += mw;
    free_up_mw += product.headroom * mw;
    hold_up_mwh += product.hold_hours * mw;
    called_up_mw += product.called_up[step] * mw;
  }
  if (product.down) {
    down_mw += mw;
    free_down_mw += product.headroom * mw;
    hold_down_mwh += product.hold_hours * mw;
    called_down_mw += product.called_down[step] * mw;
  }
}

Readiness sold_readiness(std::span<const CapacityProduct> markets, std::size_t provider,
                         std::size_t step) {
  Readiness ready;
  for (const CapacityProduct& product : markets) {
    if (const double mw = product.sold_mw(step, provider); !std::isnan(mw))
      ready.add(product, step, mw);
  }
  return ready;
}

Readiness readiness_of(std::span<const CapacityProduct> markets,
                       std::span<const CapacityTrade> trades, std::size_t provider,
                       std::size_t step) {
  Readiness ready;
  for (std::size_t p = 0; p < trades.size(); ++p) {
    ready.add(markets[p], step, trades[p].held_mw(step, provider));
    ready.called_up_mw -= trades[p].missing_up_mw(step, provider);
    ready.called_down_mw -= trades[p].missing_down_mw(step, provider);
  }
  return ready;
}

double drawn_per_mwh(const Store& store, std::size_t step) {
  return store.discharges ? 1 / store.discharge_efficiency : store.steps[step].charge_efficiency;
}

Mwh called_gain(const Store& store, std::size_t step, const Readiness& ready, Hours length) {
  return Mw(store.steps[step].charge_efficiency * ready.called_down_mw -
            drawn_per_mwh(store, step) * ready.called_up_mw) *
         length;
}

Store left_by_offers(const Store& store, std::span<const CapacityProduct> markets,
                     std::size_t provider, Hours step) {
  Store left = store;
  for (std::size_t t = 0; t < store.steps.size() && !markets.empty(); ++t) {
    const Readiness ready = sold_readiness(markets, provider, t);
    left.steps[t].discharge_limit_mw -= ready.free_up_mw;
    left.steps[t].charge_limit_mw -= ready.free_down_mw;
    left.steps[t].draw_mwh -= called_gain(store, t, ready, step).value();
    // The energy must be there when the step begins, and when it ends.
    for (std::size_t u = t > 0 ? t - 1 : 0; u <= t; ++u) {
      Store::Step& limits = left.steps[u];
      limits.low_mwh = std::max(
          limits.low_mwh, store.steps[u].low_mwh + drawn_per_mwh(store, t) * ready.hold_up_mwh);
      limits.high_mwh =
          std::min(limits.high_mwh, store.steps[u].high_mwh -
                                        store.steps[t].charge_efficiency * ready.hold_down_mwh);
      if (limits.low_mwh > limits.high_mwh)
        limits.low_mwh = limits.high_mwh = (limits.low_mwh + limits.high_mwh) / 2;
    }
  }
  return left;
}

}  // namespace derfolio
