#pragma once

#include <numeric>

namespace derfolio {

/// Where a rising function crosses zero; the nearer end if it does not.
template <class Function>
double bisect(Function rising, double low, double high) {
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = std::midpoint(low, high);
    (rising(middle) < 0 ? low : high) = middle;
  }
  return std::midpoint(low, high);
}

}  // namespace derfolio
