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

/// How a call is booked.
struct SettledCall {
  Mw paid;
  Mw undelivered;
};

/// Applies the market's rule on non-delivery to a call of which some is missing.
SettledCall settle_call(const ReserveTerms& terms, Mw called, Mw missing);

/// Finds what is missing from the calls of a settled schedule, and books it by the market's rule.
void check_delivery(const Problem& problem, Schedule& schedule);

/// What a schedule sells and promises, if all its offers are accepted.
Position position_of(const Problem& problem, const Schedule& schedule);

}  // namespace derfolio
