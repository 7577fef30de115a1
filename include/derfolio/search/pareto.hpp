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

/// The worst value of each objective among the points, of which there must be one.
Point worst_of(std::span<const Point> points);

/// The volume between the reference and the points that beat it.
double hypervolume(std::vector<Point> points, const Point& reference);

/// The position of the point that bulges furthest out of a front, with each objective scaled to
/// the front's own extent.
std::size_t knee(std::span<const Point> front);

}  // namespace derfolio::search
