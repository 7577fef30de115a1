#include "policy/merit_order.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/field.hpp"

namespace derfolio {

Need::Need(double own_mw, std::array<double, 2> called_mw)
    : parts_{called_mw[0], called_mw[1], own_mw}, mw_(own_mw + called_mw[0] + called_mw[1]) {}

double Need::open_to(Serves serves) const {
  double open = std::max(0.0, sign() * parts_.back());
  for (std::size_t i = 0; i < serves.size(); ++i) {
    if (serves[i]) open += std::max(0.0, sign() * parts_[i]);
  }
  return std::min(open, std::abs(mw_));
}

// The calls come first, since any other asset can make up for the error.
void Need::meet(Serves serves, double mw) {
  const double direction = sign();
  mw_ -= direction * mw;
  for (std::size_t i = 0; i < serves.size(); ++i) {
    const double share = serves[i] ? std::clamp(direction * parts_[i], 0.0, mw) : 0;
    parts_[i] -= direction * share;
    mw -= share;
  }
  parts_.back() -= direction * mw;
}

void MeritOrder::reset(EurPerMwh imbalance, Mw tolerated) {
  imbalance_eur_per_mwh_ = imbalance.value();
  tolerated_mw_ = tolerated.value();
  options_.clear();
}

void MeritOrder::add(const Option& option) {
  if (option.mw <= 0 || (option.eur_per_mwh >= imbalance_eur_per_mwh_ && std::isinf(tolerated_mw_)))
    return;
  options_.insert(std::ranges::upper_bound(options_, option.eur_per_mwh, {}, &Option::eur_per_mwh),
                  option);
}

double MeritOrder::usable_mw(const Option& option, const Need& need) const {
  const double mw = std::min(option.mw, need.open_to(option.serves));
  if (option.eur_per_mwh < imbalance_eur_per_mwh_) return mw;
  return std::clamp(std::abs(need.mw()) - tolerated_mw_, 0.0, mw);
}

double MeritOrder::cost_of(Need need) const {
  double cost = 0;
  for (const Option& option : options_) {
    const double mw = usable_mw(option, need);
    cost += mw * option.eur_per_mwh;
    need.meet(option.serves, mw);
  }
  const double left_mw = std::abs(need.mw());
  return cost + left_mw * imbalance_eur_per_mwh_ +
         std::max(0.0, left_mw - tolerated_mw_) * range::cost.high;
}

void MeritOrder::meet(Need need) const {
  for (const Option& option : options_) {
    const double mw = usable_mw(option, need);
    *option.power_mw += sign_ * mw;
    need.meet(option.serves, mw);
  }
}

}  // namespace derfolio
