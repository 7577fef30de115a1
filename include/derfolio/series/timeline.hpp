#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/core/calendar.hpp"

namespace derfolio {

/// A time series over consecutive, equal intervals. A missing value is NaN.
struct Timeline {
  Instant start;
  Minutes step{60};
  std::vector<double> values;

  [[nodiscard]] Instant time(std::size_t index) const {
    return start + static_cast<Minutes::rep>(index) * step;
  }
  [[nodiscard]] Instant end() const { return time(values.size()); }
};

/// The mean over each new interval, weighted by time. NaN where any part of it is missing.
Timeline resample(const Timeline& from, Instant start, Minutes step, std::size_t count);

}  // namespace derfolio
