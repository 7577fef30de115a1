#pragma once

#include <cstdint>
#include <vector>

#include "derfolio/core/matrix.hpp"

namespace derfolio {

/// An estimate with its 95 % confidence interval.
struct Interval {
  double value = 0;
  double low = 0;
  double high = 0;
};

/// A figure of a sample, and the same figure of bootstrap resamples of it.
///
/// Figures from the same scenarios and seed share their resamples, so their differences are paired.
struct Estimate {
  double value = 0;
  std::vector<double> replicates;
  std::size_t sample_size = 0;

  /// Student's interval with the bootstrap's standard error.
  [[nodiscard]] Interval interval() const;
};

Estimate operator+(Estimate left, const Estimate& right);
Estimate operator+(Estimate estimate, double shift);
Estimate operator*(double factor, Estimate estimate);

/// Gives estimates their sampling error by drawing scenarios with replacement. The scenarios are
/// the columns of a table of profits.
class Bootstrap {
 public:
  Bootstrap(std::size_t scenarios, std::uint64_t seed);

  /// The sum over the rows of each row's mean.
  [[nodiscard]] Estimate total_mean(const Matrix& profits) const;
  /// The sum over the rows of each row's CVaR. A sample's CVaR is too high on average, and over
  /// many rows that outgrows the noise, so the bootstrap's measure of the bias is taken off.
  [[nodiscard]] Estimate total_cvar(const Matrix& profits, double alpha) const;

 private:
  Matrix counts_;  ///< By resample and scenario.
};

/// The sums of the columns, as a table of one row.
Matrix column_sums(const Matrix& table);

}  // namespace derfolio
