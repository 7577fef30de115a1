#pragma once

#include <span>
#include <vector>

#include "derfolio/search/pareto.hpp"

namespace derfolio::search {

/// Where a function is known or wanted.
struct Place {
  std::vector<double> position = {};  ///< Each coordinate runs from about 0 to 1.
  std::vector<double> trend = {};     ///< Further terms that the function may follow.
};

/// Interpolates each of the values by cubic radial functions over a linear trend. At least one
/// place must be known.
std::vector<Point> interpolate(std::span<const Place> known, std::span<const Point> values,
                               std::span<const Place> wanted);

}  // namespace derfolio::search
