#include "operation/greedy/merit_order.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio::greedy {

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

void MeritOrder::reset(double imbalance_eur_per_mwh) {
  imbalance_eur_per_mwh_ = imbalance_eur_per_mwh;
  options_.clear();
}

void MeritOrder::add(const Option& option) {
  if (option.mw <= 0 || option.eur_per_mwh >= imbalance_eur_per_mwh_) return;
  options_.insert(std::ranges::upper_bound(options_, option.eur_per_mwh, {}, &Option::eur_per_mwh),
                  option);
}

double MeritOrder::cost_of(Need need) const {
  double cost = 0;
  for (const Option& option : options_) {
    const double mw = std::min(option.mw, need.open_to(option.serves));
    cost += mw * option.eur_per_mwh;
    need.meet(option.serves, mw);
  }
  return cost + std::abs(need.mw()) * imbalance_eur_per_mwh_;
}

void MeritOrder::meet(Need need) const {
  for (const Option& option : options_) {
    const double mw = std::min(option.mw, need.open_to(option.serves));
    *option.power_mw += sign_ * mw;
    need.meet(option.serves, mw);
  }
}

}  // namespace derfolio::greedy
