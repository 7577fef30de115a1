#include "derfolio/market/market.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace derfolio {

ImbalancePrices imbalance_prices(const Market& market, Market::Rule rule, std::size_t step,
                                 EurPerMwh day_ahead) {
  const EurPerMwh spread(market.spread_eur_per_mwh[step]);
  switch (rule) {
    case Market::Rule::spread:
      return {day_ahead - spread, day_ahead + spread};
    case Market::Rule::penalty: {
      const EurPerMwh fee = EurPerMwh(std::abs(market.day_ahead.forecast[step])) + spread;
      return {-fee, fee};
    }
    case Market::Rule::single: {
      const EurPerMwh price(market.actual_imbalance_eur_per_mwh[step]);
      return {price, price};
    }
    case Market::Rule::dual:
      break;
  }
  const auto& [sign, up, down] = market.zone;
  const EurPerMwh lowered = down.empty() ? day_ahead - spread : EurPerMwh(down[step]);
  const EurPerMwh raised = up.empty() ? day_ahead + spread : EurPerMwh(up[step]);
  return {sign[step] > 0 ? std::min(day_ahead, lowered) : day_ahead,
          sign[step] < 0 ? std::max(day_ahead, raised) : day_ahead};
}

Prices prices_of(const Market& market, Market::Rule rule, std::size_t first, Matrix day_ahead,
                 Hours step) {
  const Matrix blank(day_ahead.rows(), day_ahead.cols());
  Prices prices{step.value(), std::move(day_ahead), blank, blank};
  for (std::size_t t = 0; t < prices.steps(); ++t) {
    for (std::size_t s = 0; s < prices.scenarios(); ++s) {
      const auto [surplus, shortfall] =
          imbalance_prices(market, rule, first + t, EurPerMwh(prices.day_ahead(t, s)));
      prices.surplus(t, s) = surplus.value();
      prices.shortfall(t, s) = shortfall.value();
    }
  }
  return prices;
}

}  // namespace derfolio
