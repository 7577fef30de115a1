#pragma once

#include <cstddef>

#include "derfolio/series/timeline.hpp"

namespace derfolio {

/// How much of the day before is known when the bids for a day are due.
enum class Known {
  until_noon,  ///< Anything that is measured.
  whole_day,   ///< Prices, which an earlier auction has set.
};

/// For each interval of `shape`, the outturn of 24 hours before; or of 48, if that is not yet
/// known. NaN where `actual` does not reach back so far.
Timeline persistence(const Timeline& actual, const Timeline& shape, const Zone& zone, Known known);

}  // namespace derfolio
