// A demand's profile is a first-stage decision. Its load may then move in each scenario.
#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {
namespace {

std::vector<Expression> choose_profile(Model& model, std::size_t index) {
  const Demand& demand = model.problem().fleet.demands[index];
  std::vector<Expression> weights;
  Expression total;
  for (std::size_t p = 0; p < demand.profiles.size(); ++p) {
    weights.push_back(demand.chosen ? Expression(p == *demand.chosen ? 1 : 0)
                                    : model.binary({"profile", index, {p}}, Rank::first_stage));
    total += weights.back();
    model.report(weights.back(), model.result().demands[index].weights[p]);
  }
  model.equate(total, 1);
  return weights;
}

/// A profile's own change is always allowed.
void limit_ramps(Model& model, const Demand& demand, const std::vector<Expression>& weights,
                 const Expression& change, auto own_change) {
  for (const auto& [sign, ramp_mw] :
       {std::pair(1.0, demand.ramps.up_mw), {-1.0, demand.ramps.down_mw}}) {
    if (std::isinf(ramp_mw)) continue;
    Expression most;
    for (std::size_t p = 0; p < weights.size(); ++p)
      most += std::max(ramp_mw, sign * own_change(demand.profiles[p])) * weights[p];
    model.at_most(sign * change, most);
  }
}

}  // namespace

void add_demand(Model& model, std::size_t index) {
  const Demand& demand = model.problem().fleet.demands[index];
  const auto weights = choose_profile(model, index);
  const auto of_chosen = [&](auto value_of) {
    Expression value;
    for (std::size_t p = 0; p < weights.size(); ++p)
      value += std::invoke(value_of, demand.profiles[p]) * weights[p];
    return value;
  };
  const auto& start = model.problem().start;
  std::optional<DemandState> earlier;
  Expression before;
  Expression energy;
  std::size_t day = 0;
  for (const Cell cell : model.cells()) {
    const std::size_t t = cell.t;
    if (t == 0) {
      earlier = start ? start->demands[index] : std::nullopt;
      before = earlier.value_or(DemandState()).load.value();
      energy = earlier.value_or(DemandState()).taken.value();
      day = 0;
    }
    const Expression planned = of_chosen([&](const auto& profile) { return profile.load_mw[t]; });
    const Expression load = model.variable({"load", index, cell});
    model.at_most((1 - demand.tolerance_down) * planned, load);
    model.at_most(load, (1 + demand.tolerance_up) * planned);
    if (t == 0 ? earlier.has_value() : !demand.ends_day(t - 1)) {
      const auto own_change = [&](const Demand::Profile& profile) {
        return profile.load_mw[t] -
               (t > 0 ? profile.load_mw[t - 1] : earlier.value().profile.value());
      };
      limit_ramps(model, demand, weights, load - before, own_change);
    }
    before = load;
    model.supply(demand.bus, cell, model.lack(Need::power, demand.name, cell, load) - load);
    model.earn(cell.s, model.step_hours() * demand.tariff_eur_per_mwh[t] * load);
    model.report(load, model.result().demands[index].load_mw, cell);
    energy += model.step_hours() * load;
    if (!demand.ends_day(t)) continue;
    const Expression least = of_chosen([&](const auto& profile) {
      return day == 0 ? profile.min_mwh : profile.later_min_mwh[day - 1];
    });
    model.at_most(least, std::exchange(energy, {}));
    if (day++ == 0) model.earn(cell.s, -1 * of_chosen(&Demand::Profile::price_eur));
  }
}

}  // namespace derfolio::cbc
