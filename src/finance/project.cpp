#include "derfolio/finance/project.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "derfolio/core/bisect.hpp"
#include "derfolio/core/statistics.hpp"

namespace derfolio {

std::vector<double> CashFlows::total() const {
  std::vector<double> sums = investment;
  for (const auto* part : {&replacement, &operating, &tax_credit, &residual})
    add_scaled(sums, 1, *part);
  return sums;
}

CashFlows cash_flows(std::span<const Purchase> purchases, double yearly_profit_eur,
                     const FinanceSettings& settings) {
  const std::vector<double> none(settings.years + 1);
  CashFlows flows{none, none, none, none, none};
  const auto horizon = static_cast<double>(settings.years);
  for (const Purchase& purchase : purchases) {
    const double investment = purchase.investment_eur;
    const double replacement = purchase.replacement_share * investment;
    const double life = purchase.life_years;
    constexpr double rounding = 1e-9;
    const auto bought = [&](double years) { return std::ceil(years / life - rounding); };
    const auto worn_out = [&](double years) {
      return std::min(std::floor(years / life + rounding), bought(horizon) - 1);
    };
    flows.investment[0] -= investment;
    for (std::size_t year = 1; year <= settings.years; ++year) {
      const auto end = static_cast<double>(year);
      flows.replacement[year] -= replacement * (worn_out(end) - worn_out(end - 1));
    }
    const double last_bought = bought(horizon) > 1 ? replacement : investment;
    flows.residual.back() += last_bought * std::max(0.0, bought(horizon) - horizon / life);
  }
  std::fill(flows.operating.begin() + 1, flows.operating.end(), yearly_profit_eur);
  for (std::size_t year = 1; year <= std::min(settings.tax_credit_years, settings.years); ++year) {
    flows.tax_credit[year] =
        -flows.investment[0] * settings.tax_credit / static_cast<double>(settings.tax_credit_years);
  }
  return flows;
}

double net_present_value(std::span<const double> flows, double rate) {
  return std::accumulate(flows.rbegin(), flows.rend(), 0.0,
                         [&](double later, double flow) { return flow + later / (1 + rate); });
}

// Replacements can make the flows change sign many times, so the whole range is searched.
InternalRate internal_rate(std::span<const double> flows) {
  if (flows.front() >= 0) return {.why_absent = "nothing is invested"};
  constexpr int samples = 4'000;
  const auto rate_at = [](int sample) {
    return 0.01 * std::pow(1e5, static_cast<double>(sample) / samples) - 1;
  };
  std::vector<double> roots;
  for (int sample = 0; sample < 10 * samples; ++sample) {
    const bool below = net_present_value(flows, rate_at(sample)) < 0;
    if (below && sample >= samples) break;  // At ever higher rates, only the investment is left.
    if (below == (net_present_value(flows, rate_at(sample + 1)) < 0)) continue;
    const auto rising = [&](double rate) {
      return (below ? 1 : -1) * net_present_value(flows, rate);
    };
    roots.push_back(bisect(rising, rate_at(sample), rate_at(sample + 1)));
  }
  if (roots.size() == 1) return {.rate = roots.front()};
  return {.why_absent =
              roots.empty() ? "no rate makes the NPV zero" : "several rates make the NPV zero"};
}

std::optional<double> payback_years(const CashFlows& flows) {
  std::vector<double> running = flows.total();
  add_scaled(running, -1, flows.residual);
  std::partial_sum(running.begin(), running.end(), running.begin());
  if (running.front() >= 0 || running.back() < 0) return {};
  std::size_t year = running.size() - 1;
  while (running[year] >= 0) --year;
  return static_cast<double>(year) + running[year] / (running[year] - running[year + 1]);
}

}  // namespace derfolio
