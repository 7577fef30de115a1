#include "operation/greedy/site_errors.hpp"

#include <algorithm>
#include <optional>

#include "derfolio/core/statistics.hpp"

namespace derfolio::greedy {

std::vector<double> forecast_mw(const ScenarioSet& scenario_set, const Portfolio& portfolio,
                                std::size_t window) {
  const StepRange steps = scenario_set.study().grid.windows()[window];
  std::vector<double> total(steps.count);
  for (const AssetSlot& slot : scenario_set.study().holdings) {
    if (const Site* site = slot.site()) {
      add_scaled(total, portfolio[slot.first_size],
                 std::span(site->source().forecast).subspan(steps.first));
    }
  }
  return total;
}

Matrix expected_error_mw(const ScenarioSet& scenario_set, const Outlook& outlook,
                         const Portfolio& portfolio, std::size_t window) {
  using enum ReserveMarket::ExpectedError;
  const Study& study = scenario_set.study();
  const StepRange steps = study.grid.windows()[window];
  const auto method = study.market.reserve.expected_error;
  Matrix errors(steps.count, scenario_set.prices(window).scenarios());
  if (method == none) return errors;

  // The step whose output each one looks back to, if that had ended at the closure.
  const auto seen = [&](std::size_t t) -> std::optional<std::size_t> {
    const std::size_t back = method == latest ? t + 1 - outlook.closure[t] : outlook.steps_per_day;
    return back <= t && t - back < outlook.closure[t] ? std::optional(t - back) : std::nullopt;
  };
  std::size_t first = steps.first;
  for (std::size_t t = steps.first; t < steps.end(); ++t)
    first = std::min(first, seen(t).value_or(first));
  Matrix output(steps.end() - first, errors.cols());
  std::vector<double> forecast(output.rows());
  for (std::size_t h = 0; h < study.holdings.size(); ++h) {
    const Site* site = study.holdings[h].site();
    // The day before is news only to a forecast that is older still.
    if (site == nullptr || (method == day_before && !site->source().persists)) continue;
    const double size_mw = portfolio[study.holdings[h].first_size];
    add_scaled(output.values(), size_mw,
               scenario_set.context(window, h).output->row(first, output.rows()));
    add_scaled(forecast, size_mw, std::span(site->source().forecast).subspan(first));
  }
  for (std::size_t t = steps.first; t < steps.end(); ++t) {
    const auto past = seen(t);
    for (std::size_t s = 0; past && s < errors.cols(); ++s) {
      errors(t - steps.first, s) =
          output(*past - first, s) - forecast[(method == latest ? *past : t) - first];
    }
  }
  return errors;
}

}  // namespace derfolio::greedy
