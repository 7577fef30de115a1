#include "operation/greedy/store_course.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio::greedy {

StoreCourse::StoreCourse(const Store& store, double step_hours, double usual_start_mwh)
    : store_(&store), step_hours_(step_hours), steps_(store.steps.size() + 1) {
  double floor = store.has_demand ? store.end_mwh : store.steps.back().low_mwh;
  double ceiling = store.steps.back().high_mwh;
  for (std::size_t t = store.steps.size(); t-- > 0;) {
    const Store::Step& step = store.steps[t];
    floor = steps_[t].floor_mwh = std::max(floor, step.low_mwh);
    ceiling = steps_[t].ceiling_mwh = std::min(ceiling, step.high_mwh);
    floor += step.draw_mwh - step_hours * step.charge_limit_mw * step.charge_efficiency;
    ceiling += step.draw_mwh + step_hours * step.discharge_limit_mw / store.discharge_efficiency;
    floor /= store.keep;
    ceiling /= store.keep;
  }
  double level = steps_[0].usual_level_mwh = usual_start_mwh;
  for (std::size_t t = 0; t < store.steps.size(); ++t) {
    const Store::Step& step = store.steps[t];
    const double lack =
        std::lerp(step.low_mwh, step.high_mwh, store.edge) - level_after(t, level, 0);
    const auto [low, high] = range(t, level);
    steps_[t].usual_power_mw =
        std::clamp(power_to_add(t, std::max(0.0, lack), step_hours), low, high);
    level = steps_[t + 1].usual_level_mwh = level_after(t, level, steps_[t].usual_power_mw);
  }
}

PowerRange StoreCourse::limits(std::size_t t, double level_mwh) const {
  const Store::Step& step = store_->steps[t];
  const auto share = [&](const PowerCurve& curve) {
    return curve.points.empty() || store_->nameplate_mwh <= 0
               ? 1
               : curve.at(level_mwh / store_->nameplate_mwh);
  };
  return {-step.charge_limit_mw * share(store_->charge_curve),
          step.discharge_limit_mw * share(store_->discharge_curve)};
}

PowerRange StoreCourse::range(std::size_t t, double level_mwh) const {
  const auto [low, high] = limits(t, level_mwh);
  const double idle = level_after(t, level_mwh, 0);
  const double filling =
      std::clamp(power_to_add(t, steps_[t].ceiling_mwh - idle, step_hours_), low, high);
  return {filling,
          std::clamp(power_to_add(t, steps_[t].floor_mwh - idle, step_hours_), filling, high)};
}

double StoreCourse::restoring_mw(std::size_t t, double excess_mwh, double hours) const {
  const auto [low, high] = limits(t, usual_level_mwh(t) + excess_mwh);
  return std::clamp(power_to_add(t, -excess_mwh, hours), low - usual_power_mw(t),
                    high - usual_power_mw(t));
}

double StoreCourse::power_to_add(std::size_t t, double mwh, double hours) const {
  return mwh > 0 ? -mwh / (hours * store_->steps[t].charge_efficiency)
                 : -mwh * store_->discharge_efficiency / hours;
}

double StoreCourse::level_after(std::size_t t, double level_mwh, double power_mw) const {
  const Store::Step& step = store_->steps[t];
  const double outflow =
      power_mw > 0 ? power_mw / store_->discharge_efficiency : power_mw * step.charge_efficiency;
  return store_->keep * level_mwh - step.draw_mwh - step_hours_ * outflow;
}

}  // namespace derfolio::greedy
