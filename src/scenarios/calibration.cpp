#include "scenarios/calibration.hpp"

#include <gsl/gsl_poly.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "derfolio/core/bisect.hpp"
#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

constexpr std::size_t hermite_terms = 9;
constexpr std::size_t nodes = 57;

double node(std::size_t index) { return 0.15 * (static_cast<double>(index) - (nodes - 1) / 2.0); }

/// By term and node: the polynomial's value times the node's probability.
Matrix weighted_polynomials() {
  Matrix table(hermite_terms, nodes);
  for (std::size_t i = 0; i < nodes; ++i) table(0, i) = std::exp(-node(i) * node(i) / 2);
  const double total = sum(table.row(0));
  for (std::size_t i = 0; i < nodes; ++i) {
    table(0, i) /= total;
    for (std::size_t k = 1; k < hermite_terms; ++k) {
      const auto degree = static_cast<double>(k);
      const double second_last = k > 1 ? std::sqrt(degree - 1) * table(k - 2, i) : 0;
      table(k, i) = (node(i) * table(k - 1, i) - second_last) / std::sqrt(degree);
    }
  }
  return table;
}

}  // namespace

Calibration::Calibration(const Source& source, const ErrorShape& shape)
    : errors_(&std::get<Source::Measured>(source.errors).errors),
      coefficients_(errors_->values.size(), hermite_terms),
      mean_squares_(errors_->values.size()) {
  const auto& forecasts = std::get<Source::Measured>(source.errors).forecast.values;
  const Matrix polynomials = weighted_polynomials();
  std::array<double, nodes> errors{};
  for (std::size_t t = 0; t < forecasts.size(); ++t) {
    if (std::isnan(errors_->values[t])) continue;
    const double position = shape.position(forecasts[t]);
    for (std::size_t i = 0; i < nodes; ++i) {
      errors.at(i) = source.possible(forecasts[t] + shape.error(position, node(i))) - forecasts[t];
      mean_squares_[t] += polynomials(0, i) * errors.at(i) * errors.at(i);
    }
    const auto row = coefficients_.row(t);
    for (std::size_t k = 0; k + 1 < hermite_terms; ++k) row[k] = dot(polynomials.row(k), errors);
    row.back() = std::sqrt(std::max(0.0, mean_squares_[t] - dot(row, row)));  // All higher terms.
  }
}

double Calibration::score_correlation(const Calibration& other, Minutes lag) const {
  PairMoments measured;
  std::array<double, hermite_terms> products{};
  std::array<double, 2> sums{};
  std::array<double, 2> squares{};
  for (std::size_t i = 0; i < errors_->values.size(); ++i) {
    const Instant time = errors_->time(i) + lag;
    if (time < other.errors_->start || time >= other.errors_->end()) continue;
    const auto j = static_cast<std::size_t>((time - other.errors_->start) / other.errors_->step);
    if (std::isnan(errors_->values[i] + other.errors_->values[j])) continue;
    measured.add(errors_->values[i], other.errors_->values[j]);
    for (std::size_t k = 0; k < hermite_terms; ++k) {
      products.at(k) += coefficients_(i, k) * other.coefficients_(j, k);
    }
    sums = {sums[0] + coefficients_(i, 0), sums[1] + other.coefficients_(j, 0)};
    squares = {squares[0] + mean_squares_[i], squares[1] + other.mean_squares_[j]};
  }
  const double count = measured.count();
  const double spread = std::sqrt((squares[0] - sums[0] * sums[0] / count) *
                                  (squares[1] - sums[1] * sums[1] / count));
  if (!std::isnormal(spread)) return 0;
  const double wanted = measured.correlation() * spread + sums[0] * sums[1] / count;
  return bisect([&](double r) { return gsl_poly_eval(products.data(), hermite_terms, r) - wanted; },
                -1, 1);
}

}  // namespace derfolio
