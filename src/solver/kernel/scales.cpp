#include "solver/kernel/scales.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "derfolio/core/statistics.hpp"

namespace derfolio::kernel {

Scales measure_scales(const WindowLp& lp) {
  const Problem& problem = lp.problem();
  // The floors give an empty or a worthless window something to measure against.
  double power = 1e-12;
  std::vector<double> swing(problem.scenarios(), 1e-12);
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    const double bid = std::max(-problem.fleet.bid_low_mw[t], problem.fleet.bid_high_mw[t]);
    power = std::max(power, bid);
    for (std::size_t s = 0; s < swing.size(); ++s) {
      swing[s] += bid * problem.prices.step_hours * std::abs(problem.prices.day_ahead(t, s));
    }
  }
  for (std::size_t j = 0; j < lp.arcs().size(); ++j) {
    power = std::max(power, lp.capacities(j)[0]);
    for (std::size_t s = 0; s < swing.size(); ++s) {
      swing[s] += lp.capacities(j)[s] * std::abs(lp.profits(j)[s]);
    }
  }
  for (std::size_t s = 0; s < swing.size(); ++s) swing[s] += std::abs(lp.fixed_profits()[s]);
  for (const WindowLp::Offer& offer : lp.offers()) {
    for (double& eur : swing) eur += offer.most_mw * std::abs(offer.profit_eur_per_mw);
  }
  const double widest = std::ranges::max(swing);
  return {.power = power,
          .money = mean(swing),
          .lowest_profit = -1.5 * widest,
          .profit_span = 3 * widest};
}

}  // namespace derfolio::kernel
