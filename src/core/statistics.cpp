#include "derfolio/core/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/eigen.hpp"

namespace derfolio {

double sum(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

double mean(std::span<const double> values) {
  return sum(values) / static_cast<double>(values.size());
}

double dot(std::span<const double> left, std::span<const double> right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

void add_scaled(std::span<double> total, double factor, std::span<const double> values) {
  for (std::size_t i = 0; i < total.size(); ++i) total[i] += factor * values[i];
}

void add_rows(std::span<double> total, double factor, std::span<const double> rows) {
  if (total.size() == 1) {  // An outturn has one scenario, and a loop for each value would be slow.
    total[0] += factor * as_vector(rows).sum();
    return;
  }
  for (; !rows.empty(); rows = rows.subspan(total.size())) add_scaled(total, factor, rows);
}

double quantile(std::span<const double> sorted, double share) {
  const double position = std::clamp(share, 0.0, 1.0) * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const std::size_t above = std::min(below + 1, sorted.size() - 1);
  return std::lerp(sorted[below], sorted[above], position - static_cast<double>(below));
}

void PairMoments::add(double x, double y) {
  if (std::isnan(x) || std::isnan(y)) return;
  count_ += 1;
  const double dx = x - mean_x_;
  const double dy = y - mean_y_;
  mean_x_ += dx / count_;
  mean_y_ += dy / count_;
  xx_ += dx * (x - mean_x_);
  yy_ += dy * (y - mean_y_);
  xy_ += dx * (y - mean_y_);
}

double PairMoments::deviation() const { return count_ > 1 ? std::sqrt(xx_ / (count_ - 1)) : 0; }

double PairMoments::correlation() const {
  return xx_ > 0 && yy_ > 0 ? xy_ / std::sqrt(xx_ * yy_) : 0;
}

}  // namespace derfolio
