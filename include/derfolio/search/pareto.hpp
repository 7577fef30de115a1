#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace derfolio::search {

/// The values of two or three objectives. More is better in each.
using Point = std::vector<double>;

bool dominates(const Point& better, const Point& worse);

/// The positions of the points that no other dominates, from the best in the first objective down.
std::vector<std::size_t> non_dominated(std::span<const Point> points);

}  // namespace derfolio::search
