#pragma once

#include <span>

namespace derfolio {

double sum(std::span<const double> values);
double mean(std::span<const double> values);
double dot(std::span<const double> left, std::span<const double> right);
/// `total += factor * values`, element by element.
void add_scaled(std::span<double> total, double factor, std::span<const double> values);
/// `total += factor * row`, for each row of a table that is as wide as `total`.
void add_rows(std::span<double> total, double factor, std::span<const double> rows);

/// The value below which `share` of the ascending `sorted` lie, linearly interpolated.
double quantile(std::span<const double> sorted, double share);

/// Running moments of pairs of values, for their standard deviation and correlation. A pair that
/// holds a NaN is passed over.
class PairMoments {
 public:
  void add(double x, double y);

  [[nodiscard]] double count() const { return count_; }
  /// The standard deviation of the first members.
  [[nodiscard]] double deviation() const;
  /// Pearson's correlation; 0 where either member is constant.
  [[nodiscard]] double correlation() const;

 private:
  double count_ = 0;
  double mean_x_ = 0;
  double mean_y_ = 0;
  double xx_ = 0;
  double yy_ = 0;
  double xy_ = 0;
};

}  // namespace derfolio
