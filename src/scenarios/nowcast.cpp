// The errors' scores are a Gaussian process, so their expectation is linear in the past ones. The
// weights w solve R w = r, where R holds the correlations among the past scores, and r theirs with
// the coming one. That is the forecast of the ARMA state, and it needs no filter that could
// diverge.
#include "derfolio/scenarios/nowcast.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/eigen.hpp"
#include "scenarios/error_model.hpp"

namespace derfolio {
namespace {

constexpr std::size_t remembered_steps = 24;
/// From a gate at midnight to the end of the day after.
constexpr std::chrono::hours farthest{49};

/// At the study's step, which holds a coarser process and averages a finer one.
std::vector<double> correlations_at(Minutes step, const ErrorModel& model, std::size_t lags) {
  const auto tick = std::gcd(step.count(), model.step().count());
  const auto per_step = step.count() / tick;
  const auto per_draw = model.step().count() / tick;
  const auto own =
      model.process().autocorrelations((lags + 1) * static_cast<std::size_t>(per_step) + 2);
  const auto after = [&](long ticks) {
    const auto [draws, rest] = std::div(std::abs(ticks), per_draw);
    const auto lag = static_cast<std::size_t>(draws);
    return std::lerp(own[lag], own[lag + 1],
                     static_cast<double>(rest) / static_cast<double>(per_draw));
  };
  std::vector<double> sums(lags);
  for (std::size_t lag = 0; lag < lags; ++lag) {
    for (long shift = 1 - per_step; shift < per_step; ++shift)
      sums[lag] += static_cast<double>(per_step - std::abs(shift)) *
                   after(static_cast<long>(lag) * per_step + shift);
  }
  as_vector(sums) /= double{sums[0]};
  return sums;
}

}  // namespace

Nowcast::Nowcast(const Source& source, const ErrorModel& model, Minutes step)
    : source_(&source),
      model_(&model),
      weights_(static_cast<std::size_t>(farthest / step), remembered_steps) {
  for (std::size_t t = 0; t < source.forecast.size(); ++t)
    scores_.push_back(model.score(t, source.outturn()[t]));
  const auto correlations = correlations_at(step, model, weights_.rows() + remembered_steps);
  Matrix among(remembered_steps, remembered_steps);
  for (std::size_t i = 0; i < among.rows(); ++i) {
    for (std::size_t j = 0; j < among.cols(); ++j)
      among(i, j) = correlations[std::max(i, j) - std::min(i, j)];
    among(i, i) += 1e-6;  // Keeps a very persistent process from being singular.
  }
  const Eigen::LLT<Eigen::MatrixXd> factors(as_matrix(among));
  for (std::size_t ahead = 0; ahead < weights_.rows(); ++ahead) {
    const Eigen::VectorXd weights =
        factors.solve(as_vector(std::span(correlations).subspan(ahead + 1, remembered_steps)));
    std::ranges::copy(weights, weights_.row(ahead).begin());
  }
}

double Nowcast::expected(std::size_t step, std::size_t measured) const {
  const std::size_t ahead = step - measured;
  double score = 0;
  for (std::size_t back = 0; ahead < weights_.rows() && back < std::min(measured, remembered_steps);
       ++back)
    score += weights_(ahead, back) * scores_[measured - 1 - back];
  return source_->possible(source_->forecast[step] +
                           (model_->value(step, score) - model_->value(step, 0)));
}

}  // namespace derfolio
