#include "derfolio/search/pareto.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace derfolio::search {

bool dominates(const Point& better, const Point& worse) {
  return better != worse && std::ranges::equal(better, worse, std::greater_equal());
}

std::vector<std::size_t> non_dominated(std::span<const Point> points) {
  std::vector<std::size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  // In this order, only an earlier point can dominate a later one.
  std::ranges::stable_sort(order, [&](auto a, auto b) { return points[a] > points[b]; });
  std::vector<std::size_t> front;
  for (const std::size_t i : order) {
    const auto beats = [&](std::size_t j) { return dominates(points[j], points[i]); };
    if (std::none_of(front.rbegin(), front.rend(), beats)) front.push_back(i);
  }
  return front;
}

}  // namespace derfolio::search
