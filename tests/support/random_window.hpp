#pragma once

#include <cstddef>

#include "derfolio/core/random.hpp"
#include "derfolio/model/problem.hpp"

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
Problem random_window(Random& random, const WindowShape& shape);

/// The same behind a grid limit, which may leave no schedule. All its output is curtailable.
Problem random_limited_window(Random& random, const WindowShape& shape);

/// Adds up to three capacity markets to a window, and at times limits of cycles and tied bids.
void add_random_capacity(Random& random, Problem& window);

/// Each kind of plant and demand, on a bus below `buses`.
enum class Part { site, battery, dispatchable, chp, solar_thermal, demand };
void add_random_part(Random& random, Part part, std::size_t buses, Problem& window);

/// A window without assets.
Problem random_market(Random& random, const WindowShape& shape);

/// Meshed buses with one or two connections.
PowerGrid random_grid(Random& random, std::size_t buses);

}  // namespace derfolio::test
