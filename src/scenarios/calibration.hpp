#pragma once

#include "derfolio/scenarios/source.hpp"
#include "scenarios/error_shape.hpp"

namespace derfolio {

/// Finds how strongly normal scores must correlate for the errors that they map to to correlate as
/// measured. The map is not linear, so it weakens every correlation, most where tails are heavy.
///
/// Each step's map is expanded in orthonormal Hermite polynomials, with coefficients `a[k]`.
/// Two maps of scores with correlation `r` then have the mean product `sum of a[k] b[k] r^k`.
class Calibration {
 public:
  /// The source must be measured, and must outlive this.
  Calibration(const Source& source, const ErrorShape& shape);

  /// Between this source's scores and those that `other` has `lag` later.
  /// 0 if their histories do not overlap.
  [[nodiscard]] double score_correlation(const Calibration& other, Minutes lag) const;

 private:
  const Timeline* errors_;
  Matrix coefficients_;  ///< By step of the history.
  std::vector<double> mean_squares_;
};

}  // namespace derfolio
