#include "policy/usual_course.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio {
namespace {

/// By step. Under a grid limit, the pools share the import and the sites' forecast by their
/// ratings.
std::vector<double> supply_of(const Problem& problem, const Store& store) {
  std::vector<double> supply_mw;
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    supply_mw.push_back(store.steps[t].charge_limit_mw);
    if (!problem.limit || !store.has_demand) continue;
    double wanted_mw = 0;
    for (const Store& pool : problem.fleet.stores)
      wanted_mw += pool.has_demand ? pool.steps[t].charge_limit_mw : 0;
    const double available_mw = problem.limit->import_mw + problem.fleet.output_mw(t, 0);
    if (wanted_mw > available_mw) supply_mw.back() *= available_mw / wanted_mw;
  }
  return supply_mw;
}

}  // namespace

UsualCourse::UsualCourse(const Store& store, Hours step, Mwh start,
                         std::span<const double> supply_mw)
    : store_(&store), step_(step), levels_{start} {
  LevelRange last = this->step(store.steps.size() - 1).levels();
  if (store.has_demand) last.low = std::max(last.low, Mwh(store.end_mwh));
  Store supplied = store;
  for (std::size_t t = 0; t < supply_mw.size(); ++t)
    supplied.steps[t].charge_limit_mw = supply_mw[t];
  corridor_ = viable_levels(supplied, step, last);

  for (std::size_t t = 0; t < store.steps.size(); ++t) {
    const StoreStep now = this->step(t);
    const Mwh edge(std::lerp(store.steps[t].low_mwh, store.steps[t].high_mwh, store.edge));
    const Mwh lack = std::max(Mwh(), edge - now.level_after(levels_[t], Mw()));
    const Mw wanted = range(t, levels_[t]).clamp(now.power_to_add(lack, step));
    powers_.push_back(std::max(wanted, Mw(-supply_mw[t])));
    levels_.push_back(now.level_after(levels_[t], powers_[t]));
  }
}

Mw UsualCourse::restoring(std::size_t t, Mwh excess, Hours time) const {
  const auto [low, high] = step(t).rating(level(t) + excess);
  return PowerRange{low - power(t), high - power(t)}.clamp(step(t).power_to_add(-excess, time));
}

const UsualWindow& UsualWindows::at(std::size_t step, const Information& known) {
  while (windows_.empty() || windows_.back().steps.end() <= step) add_next(known);
  while (windows_.front().steps.end() <= known.now()) windows_.pop_front();
  return *std::ranges::find_if(
      windows_, [&](const UsualWindow& window) { return step < window.steps.end(); });
}

void UsualWindows::add_next(const Information& known) {
  const StepRange steps = known.time().windows()[next_++];
  const UsualWindow* before = windows_.empty() ? nullptr : &windows_.back();
  UsualWindow& window = windows_.emplace_back(UsualWindow{steps, known.forecast(steps)});
  const Problem& forecast = window.forecast;
  window.bids_mw.assign(forecast.fleet.output_mw.values().begin(),
                        forecast.fleet.output_mw.values().end());
  for (const Store& store : forecast.fleet.stores) {
    const Mwh start = before != nullptr
                          ? before->courses[window.courses.size()].level(before->steps.count)
                          : Mwh(store.start_mwh);
    const UsualCourse& course = window.courses.emplace_back(store, forecast.step_length(), start,
                                                            supply_of(forecast, store));
    for (std::size_t t = 0; t < steps.count; ++t) window.bids_mw[t] += course.power(t).value();
  }
  if (const auto& limit = forecast.limit) {
    for (double& bid : window.bids_mw) bid = std::clamp(bid, -limit->import_mw, limit->export_mw);
  }
}

}  // namespace derfolio
