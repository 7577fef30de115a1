#include "derfolio/finance/estimate.hpp"

#include <gsl/gsl_cdf.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "derfolio/core/random.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/finance/risk.hpp"

namespace derfolio {

Interval Estimate::interval() const {
  PairMoments moments;
  for (const double replicate : replicates) moments.add(replicate, 0);
  const auto size = static_cast<double>(sample_size);
  const double margin =
      gsl_cdf_tdist_Pinv(0.975, size - 1) * std::sqrt(size / (size - 1)) * moments.deviation();
  return {.value = value, .low = value - margin, .high = value + margin};
}

Estimate operator+(Estimate left, const Estimate& right) {
  left.value += right.value;
  add_scaled(left.replicates, 1, right.replicates);
  return left;
}

Estimate operator+(Estimate estimate, double shift) {
  estimate.value += shift;
  for (double& replicate : estimate.replicates) replicate += shift;
  return estimate;
}

Estimate operator*(double factor, Estimate estimate) {
  estimate.value *= factor;
  for (double& replicate : estimate.replicates) replicate *= factor;
  return estimate;
}

Bootstrap::Bootstrap(std::size_t scenarios, std::uint64_t seed) : counts_(1000, scenarios) {
  Random random(seed, "bootstrap");
  for (std::size_t resample = 0; resample < counts_.rows(); ++resample) {
    for (std::size_t draw = 0; draw < scenarios; ++draw)
      ++counts_(resample, random.below(scenarios));
  }
}

Estimate Bootstrap::total_mean(const Matrix& profits) const {
  const Matrix totals = column_sums(profits);
  Estimate estimate{.value = mean(totals.values()), .sample_size = counts_.cols()};
  for (std::size_t resample = 0; resample < counts_.rows(); ++resample) {
    estimate.replicates.push_back(dot(counts_.row(resample), totals.values()) /
                                  static_cast<double>(counts_.cols()));
  }
  return estimate;
}

Estimate Bootstrap::total_cvar(const Matrix& profits, double alpha) const {
  const double tail = (1 - alpha) * static_cast<double>(counts_.cols());
  Estimate estimate{.replicates = std::vector<double>(counts_.rows()),
                    .sample_size = counts_.cols()};
  std::vector<std::size_t> order(counts_.cols());
  for (std::size_t row = 0; row < profits.rows(); ++row) {
    estimate.value += cvar(profits.row(row), alpha);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t s) { return profits(row, s); });
    for (std::size_t resample = 0; resample < counts_.rows(); ++resample) {
      double open = tail;
      for (std::size_t rank = 0; open > 0 && rank < order.size(); ++rank) {
        const double taken = std::min(open, counts_(resample, order[rank]));
        estimate.replicates[resample] += taken / tail * profits(row, order[rank]);
        open -= taken;
      }
    }
  }
  return estimate + (estimate.value - mean(estimate.replicates));
}

Matrix column_sums(const Matrix& table) {
  Matrix sums(1, table.cols());
  add_rows(sums.values(), 1, table.values());
  return sums;
}

}  // namespace derfolio
