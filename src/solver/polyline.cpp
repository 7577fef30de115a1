#include "solver/polyline.hpp"

#include <algorithm>
#include <iterator>

namespace derfolio {

const Stretch& stretch_at(const Polyline& line, double x) {
  return *std::prev(std::ranges::upper_bound(line.begin() + 1, line.end(), x, {}, &Stretch::from));
}

void upper_envelope(const Polyline& left, const Polyline& right, double end, Polyline& result) {
  result.clear();
  const Stretch* current = nullptr;
  const auto follow = [&](const Stretch& stretch, double from) {
    if (current != &stretch)
      result.push_back({from, stretch.at(from), stretch.slope, stretch.label});
    current = &stretch;
  };
  const auto end_of = [&](const Polyline& line, std::size_t i) {
    return i + 1 < line.size() ? std::min(line[i + 1].from, end) : end;
  };
  double from = left.front().from;
  for (std::size_t i = 0, j = 0;;) {
    const double to = std::min(end_of(left, i), end_of(right, j));
    const double lead = left[i].at(from) - right[j].at(from);
    const double last_lead = left[i].at(to) - right[j].at(to);
    follow(lead >= 0 ? left[i] : right[j], from);
    if ((lead >= 0) != (last_lead >= 0)) {
      follow(last_lead >= 0 ? left[i] : right[j], from + (to - from) * lead / (lead - last_lead));
    }
    if (to >= end) return;
    end_of(left, i) == to ? ++i : ++j;
    from = to;
  }
}

Summit summit_of_sum(std::span<const Polyline> lines, double end) {
  /// A breakpoint, at which the slope of the sum changes.
  struct Bend {
    double x;
    double slope_change;
  };
  Stretch sum{.from = lines.front().front().from, .value = 0, .slope = 0};
  std::vector<Bend> bends{{end, 0}};
  for (const Polyline& line : lines) {
    sum.value += line.front().value;
    sum.slope += line.front().slope;
    for (std::size_t i = 1; i < line.size() && line[i].from < end; ++i) {
      bends.push_back({line[i].from, line[i].slope - line[i - 1].slope});
    }
  }
  std::ranges::sort(bends, {}, &Bend::x);
  Summit summit{sum.from, sum.value};
  for (const Bend& bend : bends) {
    sum = {bend.x, sum.at(bend.x), sum.slope + bend.slope_change};
    if (sum.value > summit.value) summit = {sum.from, sum.value};
  }
  return summit;
}

}  // namespace derfolio
