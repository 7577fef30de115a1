#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/model/store.hpp"

/// Markets that pay for power which is held ready. Their providers are a problem's stores, and then
/// its generators.
namespace derfolio {

/// What an offer in a capacity market binds its provider to.
struct CapacityRules {
  std::string name;
  bool up = false;
  bool down = false;
  double headroom = 1;    ///< MW kept free per MW offered.
  double hold_hours = 1;  ///< For how long a full call must be possible.
  double penalty_eur_per_mwh = 0;
};

/// One capacity market in the steps of a problem. Series are by step.
struct CapacityProduct : CapacityRules {
  std::vector<double> price_eur_per_mw_hour;
  std::vector<double> energy_eur_per_mwh;  ///< Upward calls earn it, and downward ones pay it.
  std::vector<double> called_up;           ///< The share of an offer that is called.
  std::vector<double> called_down;
  std::vector<char> starts_block;
  Matrix sold_mw;  ///< By step and provider. NaN where the offer is still to be chosen.
};

/// The power that each provider holds for one product, and what it fails to deliver of the calls.
struct CapacityTrade {
  Matrix held_mw;  ///< By step and provider, like the other two. It is the same in all scenarios.
  Matrix missing_up_mw;
  Matrix missing_down_mw;
};

/// What offers ask of a provider in one step.
struct Readiness {
  double up_mw = 0;  ///< The offers themselves.
  double down_mw = 0;
  double free_up_mw = 0;  ///< With their headroom.
  double free_down_mw = 0;
  double hold_up_mwh = 0;  ///< Of calls, before any losses.
  double hold_down_mwh = 0;
  double called_up_mw = 0;
  double called_down_mw = 0;

  void add(const CapacityProduct& product, std::size_t step, double mw);
};

/// Of what is sold already.
Readiness sold_readiness(std::span<const CapacityProduct> markets, std::size_t provider,
                         std::size_t step);

/// Of a schedule. Its calls are those that were delivered.
Readiness readiness_of(std::span<const CapacityProduct> markets,
                       std::span<const CapacityTrade> trades, std::size_t provider,
                       std::size_t step);

/// The MWh that leave a store for each that it delivers upward. A pool that cannot discharge
/// answers by charging less.
double drawn_per_mwh(const Store& store, std::size_t step);

/// What the calls of one step add to a store's level.
Mwh called_gain(const Store& store, std::size_t step, const Readiness& ready, Hours length);

/// The store that is left for trading, once its sold offers have taken their power and their
/// energy. A limit of power below zero forces a flow the other way.
Store left_by_offers(const Store& store, std::span<const CapacityProduct> markets,
                     std::size_t provider, Hours step);

}  // namespace derfolio
