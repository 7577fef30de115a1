#include "scenarios/error_shape.hpp"

#include <gsl/gsl_cdf.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

constexpr std::size_t steps_per_class = 300;
constexpr std::size_t most_classes = 24;
constexpr double highest_score = 4;
constexpr std::size_t score_intervals = 320;

/// Cuts steps, sorted by forecast, into classes of like size. Equal forecasts stay together.
std::vector<std::span<const std::size_t>> classes_of(std::span<const std::size_t> steps,
                                                     std::span<const double> forecasts) {
  const std::size_t size = std::max(steps_per_class, steps.size() / most_classes);
  std::vector<std::span<const std::size_t>> classes;
  while (!steps.empty()) {
    std::size_t end = std::min(size, steps.size());
    while (end < steps.size() && forecasts[steps[end]] == forecasts[steps[end - 1]]) ++end;
    if (steps.size() - end < size / 2) end = steps.size();
    classes.push_back(steps.first(end));
    steps = steps.subspan(end);
  }
  return classes;
}

}  // namespace

ErrorShape::ErrorShape(std::span<const double> forecasts, std::span<const double> errors)
    : scores_(errors.size(), std::numeric_limits<double>::quiet_NaN()) {
  std::vector<std::size_t> steps;
  for (std::size_t t = 0; t < errors.size(); ++t) {
    if (!std::isnan(errors[t])) steps.push_back(t);
  }
  std::ranges::stable_sort(steps, {}, [&](std::size_t t) { return forecasts[t]; });
  const auto classes = classes_of(steps, forecasts);

  errors_ = Matrix(classes.size(), score_intervals + 1);
  for (const auto members : classes) {
    std::vector<double> sorted;
    for (const std::size_t t : members) sorted.push_back(errors[t]);
    std::ranges::sort(sorted);
    const auto count = static_cast<double>(sorted.size());
    for (const std::size_t t : members) {
      const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), errors[t]);
      const auto rank = static_cast<double>((first - sorted.begin()) + (last - sorted.begin())) / 2;
      scores_[t] = gsl_cdf_ugaussian_Pinv(rank / count);
    }
    for (std::size_t i = 0; i <= score_intervals; ++i) {
      const double score = highest_score * (2 * static_cast<double>(i) / score_intervals - 1);
      const double rank = gsl_cdf_ugaussian_P(score) * count - 0.5;
      errors_(levels_.size(), i) = quantile(sorted, rank / std::max(1.0, count - 1));
    }
    levels_.push_back(forecasts[members[members.size() / 2]]);
  }
}

double ErrorShape::position(double forecast) const {
  const auto above = std::ranges::upper_bound(levels_, forecast);
  if (above == levels_.begin()) return 0;
  const auto below = static_cast<double>(above - levels_.begin() - 1);
  return above == levels_.end() ? below : below + (forecast - above[-1]) / (above[0] - above[-1]);
}

double ErrorShape::error(double position, double score) const {
  const auto below = static_cast<std::size_t>(position);
  const std::size_t above = std::min(below + 1, levels_.size() - 1);
  const double share = (score + highest_score) / (2 * highest_score);
  return std::lerp(quantile(errors_.row(below), share), quantile(errors_.row(above), share),
                   position - static_cast<double>(below));
}

}  // namespace derfolio
