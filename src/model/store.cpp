#include "derfolio/model/store.hpp"

#include <cmath>

namespace derfolio {
namespace {

Mwh gain_at(const Store& store, const Store::Step& step, Mw power, Hours length) {
  return power > Mw() ? -(power * length / store.discharge_efficiency)
                      : step.charge_efficiency * -power * length;
}

Mwh most_charged(const Store& store, const Store::Step& step, Hours length) {
  return gain_at(store, step, Mw(-step.charge_limit_mw), length);
}

Mwh most_discharged(const Store& store, const Store::Step& step, Hours length) {
  return -gain_at(store, step, Mw(step.discharge_limit_mw), length);
}

}  // namespace

double PowerCurve::at(double state_of_charge) const {
  if (points.empty()) return 1;
  const auto above = std::ranges::upper_bound(points, state_of_charge, {}, &Point::state_of_charge);
  if (above == points.begin()) return above->share;
  const Point& below = above[-1];
  if (above == points.end()) return below.share;
  return std::lerp(
      below.share, above->share,
      (state_of_charge - below.state_of_charge) / (above->state_of_charge - below.state_of_charge));
}

std::vector<LevelRange> viable_levels(const Store& store, Hours step, LevelRange last) {
  std::vector levels(store.steps.size(), last);
  for (std::size_t t = levels.size() - 1; t > 0; --t) {
    const Store::Step& next = store.steps[t];
    const Mwh draw(next.draw_mwh);
    const Mwh low = (levels[t].low + draw - most_charged(store, next, step)) / store.keep;
    const Mwh high = (levels[t].high + draw + most_discharged(store, next, step)) / store.keep;
    levels[t - 1] = {std::max(Mwh(store.steps[t - 1].low_mwh), low),
                     std::min(Mwh(store.steps[t - 1].high_mwh), high)};
  }
  return levels;
}

LevelRange relax_to_reach(Store& store, Hours step, Mwh start) {
  // A limit that can only just be kept would leave an interior point no room.
  const Mwh room(1e-7 * store.nameplate_mwh);
  LevelRange reach{start, start};
  for (Store::Step& limits : store.steps) {
    const Mwh draw(limits.draw_mwh);
    const Mwh lowest = store.keep * reach.low - draw - most_discharged(store, limits, step);
    const Mwh highest = store.keep * reach.high - draw + most_charged(store, limits, step);
    limits.low_mwh = std::min(limits.low_mwh, (highest - room).value());
    limits.high_mwh = std::max(limits.high_mwh, (lowest + room).value());
    reach = {std::max(lowest, Mwh(limits.low_mwh)), std::min(highest, Mwh(limits.high_mwh))};
  }
  return reach;
}

}  // namespace derfolio
