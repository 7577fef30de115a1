#include "derfolio/series/timeline.hpp"

#include <algorithm>
#include <limits>

namespace derfolio {

Timeline resample(const Timeline& from, Instant start, Minutes step, std::size_t count) {
  Timeline to{start, step, std::vector(count, std::numeric_limits<double>::quiet_NaN())};
  for (std::size_t i = 0; i < count; ++i) {
    const Instant begin = to.time(i);
    const Instant end = to.time(i + 1);
    if (begin < from.start || end > from.end()) continue;
    double mean = 0;
    for (auto j = static_cast<std::size_t>((begin - from.start) / from.step); from.time(j) < end;
         ++j) {
      const auto overlap = std::min(end, from.time(j + 1)) - std::max(begin, from.time(j));
      mean += from.values[j] * (std::chrono::duration<double>(overlap) / step);
    }
    to.values[i] = mean;
  }
  return to;
}

}  // namespace derfolio
