#pragma once

#include <span>
#include <vector>

namespace derfolio {

/// An autoregressive moving-average model of forecast errors:
/// `x[t] = sum of ar[i] x[t-1-i] + e[t] + sum of ma[j] e[t-1-j]`.
struct Arma {
  std::vector<double> ar;
  std::vector<double> ma;

  [[nodiscard]] bool stationary() const;
  /// The model with another first partial autocorrelation, and the others as they are.
  [[nodiscard]] Arma with_persistence(double partial) const;
};

/// The stationary model of zero mean with the lowest BIC, of orders up to (3, 2).
/// The series may have gaps, marked by NaN.
Arma fit_arma(std::span<const double> series);

}  // namespace derfolio
