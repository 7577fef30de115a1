#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/model/schedule.hpp"

namespace derfolio {

/// The assets that may serve one of a window's auctions. They are metered together.
struct ReserveUnit {
  explicit ReserveUnit(const Problem& problem);

  std::vector<std::size_t> stores;
  std::vector<std::size_t> generators;
  Matrix uncontrolled_mw;  ///< PV less load, behind the meters of those stores.
};

/// A unit's feed-in by step. Downward calls are negative.
struct Metering {
  std::span<const double> baseline_mw;
  std::span<const double> called_mw;
  std::span<const double> metered_mw;
};

/// By step, how much of the call is missing.
///
/// The baseline is corrected by its mean error in the `look_back` steps before a call begins, if
/// that error lies in the call's direction.
std::vector<double> undelivered_mw(const Metering& metering, std::size_t look_back);

/// Sets the baseline of a solver's schedule, and the undelivered power of its trades. Returns what
/// was pledged: by the window, or else by this schedule.
Pledges check_delivery(const Problem& problem, Schedule& schedule);

}  // namespace derfolio
