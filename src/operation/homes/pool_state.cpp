#include "operation/homes/pool_state.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/statistics.hpp"

namespace derfolio::homes {

PoolState::PoolState(const HouseholdPool& pool, std::span<const double> sizes, double step_hours)
    : pool_(&pool),
      units_(sizes[0]),
      rating_(HouseholdPool::rating(sizes)),
      step_hours_(step_hours),
      levels_kwh_(pool.houses().shares.size(),
                  rating_.kwh * std::lerp(pool.battery().soc_min, pool.battery().soc_max,
                                          pool.battery().edge)),
      taken_kw_(levels_kwh_.size()),
      delivered_kw_(levels_kwh_.size()) {}

double PoolState::in_mega(std::span<const double> by_sample) const {
  return mega_per_kilo * units_ * dot(pool_->houses().shares, by_sample);
}

std::vector<double> PoolState::bands_kw(std::span<const double> drain_kwh, double block_hours,
                                        bool up) const {
  const HomeBattery& battery = pool_->battery();
  const double kw_per_kwh = pool_->terms().safety_factor / block_hours *
                            (up ? battery.average_efficiency : 1 / battery.average_efficiency);
  std::vector<double> bands(levels_kwh_.size());
  for (std::size_t i = 0; i < bands.size() && rating_.kwh > 0; ++i) {
    const double left = levels_kwh_[i] - drain_kwh[i];
    const double spare =
        up ? left - battery.soc_min * rating_.kwh : battery.soc_max * rating_.kwh - left;
    bands[i] = std::clamp(kw_per_kwh * spare, 0.0, rating_.kw);
  }
  return bands;
}

PoolStep PoolState::run(std::size_t step, std::span<const double> bands_kw, double call) {
  const auto needs = pool_->houses().need_kw.row(step);
  given_kw_.assign(needs.begin(), needs.end());
  if (!bands_kw.empty()) add_scaled(given_kw_, call, bands_kw);
  earlier_levels_kwh_ = levels_kwh_;
  pool_->battery().run(rating_, {pool_->temperature_c()[step], step_hours_}, given_kw_,
                       levels_kwh_);

  PoolStep total;
  for (std::size_t i = 0; i < needs.size(); ++i) {
    const double called = bands_kw.empty() ? 0 : call * bands_kw[i];
    const double request = needs[i] + called;
    const double given = given_kw_[i];
    // Self-consumption comes first, so what is missing is missing from the call.
    const double delivered = std::max(0.0, std::abs(called) - std::abs(request - given));
    taken_kw_[i] = needs[i] - given;
    delivered_kw_[i] = std::copysign(delivered, called);

    const double mega = mega_per_kilo * units_ * pool_->houses().shares[i];
    total.battery_mw += mega * given;
    total.charge_mw += mega * std::max(0.0, -given);
    total.delivered_mw += mega * delivered;
    // The programme foresees a battery that is full or empty already, and its rating.
    const double within_rating = std::clamp(request, -rating_.kw, rating_.kw);
    const double lack = std::abs(within_rating - given) - (std::abs(called) - delivered);
    if (levels_kwh_[i] != earlier_levels_kwh_[i])
      total.unannounced_mw += mega * std::max(0.0, lack);
  }
  return total;
}

Meter::Reading PoolState::reading(bool paid) const {
  Meter::Reading total;
  for (std::size_t i = 0; i < taken_kw_.size(); ++i) {
    const double mw = mega_per_kilo * units_ * pool_->houses().shares[i] *
                      (taken_kw_[i] + (paid ? delivered_kw_[i] : 0));
    total.bought_mw += std::max(0.0, mw);
    total.sold_mw += std::max(0.0, -mw);
  }
  return total;
}

}  // namespace derfolio::homes
