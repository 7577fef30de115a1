#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"

namespace derfolio {

/// Secondary reserve follows a signal. Replacement reserve is called in full.
enum Service : std::size_t { secondary_reserve, replacement_reserve };
inline const std::vector<std::string> service_names{"secondary", "replacement"};

/// For each service, whether an asset may deliver it.
using Serves = std::array<bool, 2>;
inline constexpr Serves serves_all{true, true};

/// One service in one direction.
struct Product {
  const char* name;
  Service service;
  bool up;

  /// Of the power that a call adds to the grid.
  [[nodiscard]] constexpr double sign() const { return up ? 1 : -1; }
};

inline constexpr std::array products{Product{"secondary_up", secondary_reserve, true},
                                     Product{"secondary_down", secondary_reserve, false},
                                     Product{"replacement_up", replacement_reserve, true},
                                     Product{"replacement_down", replacement_reserve, false}};

/// What happens when a call is not answered in full.
enum class NonDelivery {
  imbalance,  ///< The whole call is paid, and what is missing is an imbalance.
  penalty,    ///< What is delivered is paid, and what is missing beyond a tolerance is fined.
  baseline,   ///< As `imbalance`, with a fee on what is missing against a declared baseline.
};
inline const std::vector<std::string> non_delivery_names{"imbalance", "penalty", "baseline"};

/// The reserve auctions of some steps, with the rules that bind an offer. Series are by step.
struct ReserveTerms {
  /// What one product pays, and how much of it is bought and called.
  struct Auction {
    std::size_t product = 0;
    std::vector<double> price_eur_per_mwh;
    std::vector<double> capacity_eur_per_mw_hour;
    std::vector<double> penalty_eur_per_mwh;
    std::vector<double> volume_mw;
    Matrix activation;  ///< The share of an offer that is called, by step and scenario.
  };

  std::vector<Auction> auctions;
  double min_bid_mw = 0;
  std::size_t min_steps = 1;
  double hold_hours = 1;      ///< For how long a store must be able to deliver what is not called.
  bool one_direction = true;  ///< Whether a step may only have upward or downward offers.
  NonDelivery non_delivery = NonDelivery::baseline;
  double tolerance = 0;  ///< The share of a call that may be missing without a penalty.
};

/// A product's trade in a window. Powers are by step and scenario, and never negative.
struct ReserveTrade {
  std::size_t product = 0;
  /// Upward energy earns it, and downward energy costs it.
  std::vector<double> price_eur_per_mwh;
  Matrix offered_mw;
  Matrix accepted_mw;
  Matrix called_mw;  ///< The mean over the step.

  std::vector<double> capacity_eur_per_mw_hour = {};
  std::vector<double> penalty_eur_per_mwh = {};
  Matrix undelivered_mw = {};  ///< What is missing from the call, and pays any penalty.
  /// The part of the accepted power that each store and generator stands for.
  std::vector<Matrix> store_mw = {};
  std::vector<Matrix> generator_mw = {};
};

}  // namespace derfolio
