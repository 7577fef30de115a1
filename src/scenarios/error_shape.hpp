#pragma once

#include <span>
#include <vector>

#include "derfolio/core/matrix.hpp"

namespace derfolio {

/// The measured distribution of a forecast's error, given the forecast's level.
///
/// It maps errors to standard normal scores, on which the ARMA model works, and back. So the
/// spread, the skew and the tails stay as they were measured at each level.
class ErrorShape {
 public:
  /// Steps whose error is NaN are left out. At least one must be left in.
  ErrorShape(std::span<const double> forecasts, std::span<const double> errors);

  /// Of the errors that it was made from; NaN where they were.
  [[nodiscard]] const std::vector<double>& scores() const { return scores_; }

  /// Where a forecast lies among the levels. It is the argument of `error`.
  [[nodiscard]] double position(double forecast) const;
  [[nodiscard]] double error(double position, double score) const;

 private:
  std::vector<double> levels_;  ///< The median forecast of each class, ascending.
  Matrix errors_;               ///< By class, at evenly spaced scores.
  std::vector<double> scores_;
};

}  // namespace derfolio
