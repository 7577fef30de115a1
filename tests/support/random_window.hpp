#pragma once

#include <cstddef>

#include "derfolio/core/random.hpp"
#include "derfolio/schedule/window.hpp"

namespace derfolio::test {

struct WindowShape {
  std::size_t steps = 24;
  double step_hours = 1;
  std::size_t scenarios = 3;
  std::size_t stores = 1;
};

/// Days of 23 to 25 hours or their quarter hours, 1 to 11 scenarios and 0 to 5 stores.
WindowShape random_shape(Random& random);

/// A feasible window. Negative prices, both settlement rules, a beta of 0 or 1, a spread of 0, and
/// sizes that are zero or tiny all occur.
Window random_window(Random& random, const WindowShape& shape);

}  // namespace derfolio::test
