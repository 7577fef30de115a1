#include "derfolio/finance/risk.hpp"

#include <algorithm>
#include <vector>

#include <numeric>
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

std::vector<double> tail_weights(std::span<const double> profits,
                                 std::span<const double> probabilities, double alpha) {
  std::vector<std::size_t> order(profits.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return profits[i]; });
  std::vector<double> weights(profits.size());
  double left = 1;
  for (const std::size_t i : order)
    left -= weights[i] = std::min(left, probabilities[i] / (1 - alpha));
  return weights;
}

}  // namespace derfolio
