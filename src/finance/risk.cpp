#include "derfolio/finance/risk.hpp"

#include <algorithm>
#include <vector>

#include "derfolio/core/statistics.hpp"

namespace derfolio {

double Risk::value(std::span<const double> profits) const {
  return blend(mean(profits), cvar(profits, alpha));
}

double cvar(std::span<const double> profits, double alpha) {
  std::vector<double> sorted(profits.begin(), profits.end());
  std::ranges::sort(sorted);
  const double tail = (1 - alpha) * static_cast<double>(sorted.size());
  double total = 0;
  for (std::size_t rank = 0; static_cast<double>(rank) < tail; ++rank) {
    total += std::min(1.0, tail - static_cast<double>(rank)) * sorted[rank];
  }
  return total / tail;
}

}  // namespace derfolio
