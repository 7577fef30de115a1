#pragma once

#include <span>
#include <vector>

#include "derfolio/core/units.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// The batteries of a household pool at a portfolio's sizes, without any of the houses' series.
struct HomePool {
  HomePool(const HouseholdPool& pool, std::span<const double> sizes);

  /// Over all its houses, from kW to MW or from kWh to MWh.
  [[nodiscard]] double in_mega(std::span<const double> by_sample) const;
  [[nodiscard]] Mwh capacity() const { return Mwh(mega_per_kilo * units * rating.kwh); }

  double units;
  HomeBattery::Rating rating;
  std::span<const double> shares;  ///< Of the units, by sample.
  const HomeBattery* battery;
  HouseholdPool::Terms terms;
};

/// Those that have houses, in the order of their meters. The study must outlive them.
std::vector<HomePool> home_pools(const Study& study, const Portfolio& portfolio);

}  // namespace derfolio
