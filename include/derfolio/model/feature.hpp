#pragma once

#include <string>

namespace derfolio {

/// Something in a study that not every way of operating can run. `study/support.hpp` says which
/// can.
enum class Feature {
  flexibility,
  power_curve,
  host,
  scheduled_plant,
  households,
  grid_limit,
  network,
  reserve,
  intraday,
  capacity,
  cycle_limit,
  long_products,
};

/// A feature that an asset needs, and the key of the asset that asks for it.
struct Requirement {
  Feature feature;
  std::string key;
};

}  // namespace derfolio
