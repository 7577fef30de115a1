#include "derfolio/search/pareto.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <set>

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

Point worst_of(std::span<const Point> points) {
  Point worst = points.front();
  for (const Point& point : points) {
    for (std::size_t i = 0; i < worst.size(); ++i) worst[i] = std::min(worst[i], point[i]);
  }
  return worst;
}

double hypervolume(std::vector<Point> points, const Point& reference) {
  std::erase_if(points, [&](const Point& point) { return !dominates(point, reference); });
  std::ranges::sort(points, std::greater());
  const auto area_above = [&](double height) {
    double area = 0;
    double covered = reference[1];
    for (const Point& point : points) {
      if (point[1] <= covered || (point.size() > 2 && point[2] < height)) continue;
      area += (point[0] - reference[0]) * (point[1] - covered);
      covered = point[1];
    }
    return area;
  };
  if (reference.size() == 2) return area_above(0);

  std::set<double> heights;
  for (const Point& point : points) heights.insert(point[2]);
  double volume = 0;
  double below = reference[2];
  for (const double height : heights) {
    volume += (height - below) * area_above(height);
    below = height;
  }
  return volume;
}

std::size_t knee(std::span<const Point> front) {
  std::vector<double> bulge(front.size());
  for (std::size_t axis = 0; axis < front.front().size(); ++axis) {
    const auto [low, high] =
        std::ranges::minmax(front, {}, [&](const Point& p) { return p[axis]; });
    for (std::size_t i = 0; i < front.size() && high[axis] > low[axis]; ++i) {
      bulge[i] += (front[i][axis] - low[axis]) / (high[axis] - low[axis]);
    }
  }
  return static_cast<std::size_t>(std::ranges::max_element(bulge) - bulge.begin());
}

}  // namespace derfolio::search
