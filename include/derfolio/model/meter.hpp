#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"

namespace derfolio {

/// Houses with PV that buy and sell at a retail tariff. Their batteries are one store.
struct Meter {
  /// What is settled at the tariff. Energy that is called as reserve is not.
  struct Reading {
    double bought_mw = 0;
    double sold_mw = 0;
  };

  std::string name;
  Matrix load_mw;
  Matrix pv_mw;
  std::vector<double> buy_eur_per_mwh;
  std::vector<double> sell_eur_per_mwh;
  /// By step: what some houses would sell while others buy. Empty if they count as one house.
  std::vector<double> crossing_mw = {};
  std::size_t store = 0;
  bool sells_only_pv = false;  ///< The batteries may add nothing to what the houses sell.

  /// Without the batteries.
  [[nodiscard]] Reading pv_only(std::size_t step, std::size_t scenario) const;
  [[nodiscard]] double eur_per_hour(std::size_t step, Reading reading) const {
    return reading.bought_mw * buy_eur_per_mwh[step] - reading.sold_mw * sell_eur_per_mwh[step];
  }
};

/// What a meter's houses buy and sell, by step and scenario.
struct MeterDispatch {
  Matrix bought_mw;
  Matrix sold_mw;
  Matrix imbalance_eur_per_hour;  ///< For batteries that run full or empty unannounced.

  [[nodiscard]] Meter::Reading at(std::size_t step, std::size_t scenario) const {
    return {bought_mw(step, scenario), sold_mw(step, scenario)};
  }
};

}  // namespace derfolio
