#include "schedule/kernel/scales.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "derfolio/core/statistics.hpp"

namespace derfolio::kernel {

Scales measure_scales(const Network& network) {
  const Window& window = network.window();
  // The floors give an empty or a worthless window something to measure against.
  double power = 1e-12;
  std::vector<double> swing(window.scenarios(), 1e-12);
  for (std::size_t t = 0; t < window.steps(); ++t) {
    const double bid = std::max(-window.fleet.bid_low_mw[t], window.fleet.bid_high_mw[t]);
    power = std::max(power, bid);
    for (std::size_t s = 0; s < swing.size(); ++s) {
      swing[s] += bid * window.prices.step_hours * std::abs(window.prices.day_ahead(t, s));
    }
  }
  for (std::size_t j = 0; j < network.arcs().size(); ++j) {
    power = std::max(power, network.capacities(j)[0]);
    for (std::size_t s = 0; s < swing.size(); ++s) {
      swing[s] += network.capacities(j)[s] * std::abs(network.profits(j)[s]);
    }
  }
  for (std::size_t s = 0; s < swing.size(); ++s) swing[s] += std::abs(network.fixed_profits()[s]);
  const double widest = std::ranges::max(swing);
  return {.power = power,
          .money = mean(swing),
          .lowest_profit = -1.5 * widest,
          .profit_span = 3 * widest};
}

}  // namespace derfolio::kernel
