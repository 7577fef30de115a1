#include "derfolio/finance/project.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "derfolio/core/bisect.hpp"
#include "derfolio/core/statistics.hpp"

namespace derfolio {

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
