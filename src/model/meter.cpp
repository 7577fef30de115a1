#include "derfolio/model/meter.hpp"

#include <algorithm>

namespace derfolio {

Meter::Reading Meter::pv_only(std::size_t step, std::size_t scenario) const {
  const double net_mw = load_mw(step, scenario) - pv_mw(step, scenario);
  const double both_mw = crossing_mw.empty() ? 0 : crossing_mw[step];
  return {.bought_mw = std::max(0.0, net_mw) + both_mw,
          .sold_mw = std::max(0.0, -net_mw) + both_mw};
}

}  // namespace derfolio
