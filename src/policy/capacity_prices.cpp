#include "policy/capacity_prices.hpp"

#include <algorithm>

namespace derfolio {

void CapacityPricing::learn(std::size_t market, const Information& known) {
  constexpr double keep_per_day = 0.95;
  for (std::size_t k = 0; k < factors; ++k) {
    earned_[k] *= keep_per_day;
    for (std::size_t t = 0; t < last_day_.count; ++t) {
      const double bid = factor(k) * last_forecast_[t];
      if (bid <= known.marginal_capacity_price(market, last_day_.first + t)) earned_[k] += bid;
    }
  }
}

void CapacityPricing::price(CapacityProduct& product, std::size_t market, StepRange day,
                            const Information& known) {
  learn(market, known);
  const auto best = std::ranges::max_element(earned_);
  const double chosen = *best > 0 ? factor(static_cast<std::size_t>(best - earned_.begin())) : 1;
  last_day_ = day;
  last_forecast_ = product.price_eur_per_mw_hour;
  for (double& price : product.price_eur_per_mw_hour) price *= chosen;
}

}  // namespace derfolio
