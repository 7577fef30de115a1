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

/// A product's trade in a window. Powers are by step and scenario, and never negative.
struct ReserveTrade {
  std::size_t product = 0;
  /// As bid. Upward energy earns it, and downward energy costs it.
  std::vector<double> price_eur_per_mwh;
  Matrix offered_mw;
  Matrix accepted_mw;
  Matrix called_mw;  ///< The mean over the step.
};

}  // namespace derfolio
