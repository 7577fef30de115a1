#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace derfolio {

/// One linear segment of a `Polyline`.
struct Stretch {
  double from;
  double value;  ///< At `from`.
  double slope;
  std::size_t label = 0;  ///< Tells, after `upper_envelope`, which function a stretch came from.

  [[nodiscard]] double at(double x) const { return value + slope * (x - from); }
};
/// A continuous, piecewise linear function. Each stretch reaches to the next, and the last has no
/// end.
using Polyline = std::vector<Stretch>;

/// The stretch that holds `x`. The first one also serves for all that lies before it.
const Stretch& stretch_at(const Polyline& line, double x);

/// Sets `result` to the greater of two lines that start at the same place, up to `end`.
void upper_envelope(const Polyline& left, const Polyline& right, double end, Polyline& result);

/// The highest point of a piecewise linear function.
struct Summit {
  double x;
  double value;
};

/// The highest point, up to `end`, of the sum of lines that start at the same place.
Summit summit_of_sum(std::span<const Polyline> lines, double end);

}  // namespace derfolio
