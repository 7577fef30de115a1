#include "operation/greedy/site_errors.hpp"

#include "derfolio/core/statistics.hpp"

namespace derfolio::greedy {

std::vector<double> forecast_mw(const Marketplace& marketplace, const Portfolio& portfolio,
                                std::size_t window) {
  const StepRange steps = marketplace.study().grid.windows()[window];
  std::vector<double> total(steps.count);
  for (const Holding& holding : marketplace.study().holdings) {
    if (const Site* site = holding.site()) {
      add_scaled(total, portfolio[holding.first_size],
                 std::span(site->source().forecast).subspan(steps.first));
    }
  }
  return total;
}

Matrix expected_error_mw(const Marketplace& marketplace, const Outlook& outlook,
                         const Portfolio& portfolio, std::size_t window) {
  using enum ReserveMarket::ExpectedError;
  const Study& study = marketplace.study();
  const StepRange steps = study.grid.windows()[window];
  const auto method = study.market.reserve.expected_error;
  Matrix errors(steps.count, marketplace.prices(window).scenarios());
  for (std::size_t h = 0; h < study.holdings.size() && method != none; ++h) {
    const Site* site = study.holdings[h].site();
    const double size_mw = portfolio[study.holdings[h].first_size];
    // The day before is news only to a forecast that is older still.
    if (site == nullptr || size_mw == 0 || (method == day_before && !site->source().persists))
      continue;
    const Matrix& output = *marketplace.context(window, h).output;
    for (std::size_t t = steps.first; t < steps.end(); ++t) {
      const std::size_t closure = outlook.closure[t];
      const std::size_t back = method == latest ? t + 1 - closure : outlook.steps_per_day;
      if (back > t || t - back >= closure) continue;
      const double forecast = site->source().forecast[method == latest ? t - back : t];
      for (std::size_t s = 0; s < errors.cols(); ++s) {
        errors(t - steps.first, s) += size_mw * (output(t - back, s) - forecast);
      }
    }
  }
  return errors;
}

}  // namespace derfolio::greedy
