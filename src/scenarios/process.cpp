#include "scenarios/process.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/eigen.hpp"
#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

RowMatrix transition(const std::vector<double>& feedback) {
  const auto order = static_cast<Eigen::Index>(feedback.size());
  RowMatrix matrix = RowMatrix::Zero(order, order);
  matrix.topRightCorner(order - 1, order - 1).setIdentity();
  matrix.col(0) = as_vector(feedback);
  return matrix;
}

/// The sum over k of A^k Q B'^k. Each round doubles the number of terms.
RowMatrix stationary_sum(RowMatrix a, RowMatrix q, RowMatrix b) {
  for (int round = 0; round < 64 && a.norm() * b.norm() > 1e-18; ++round) {
    q += RowMatrix(RowMatrix(a.lazyProduct(q)).lazyProduct(b.transpose()));
    a = RowMatrix(a.lazyProduct(a));
    b = RowMatrix(b.lazyProduct(b));
  }
  return q;
}

RowMatrix outer(const std::vector<double>& left, const std::vector<double>& right) {
  return as_vector(left).lazyProduct(as_vector(right).transpose());
}

}  // namespace

Process::Process(Arma arma) : arma_(std::move(arma)), feedback_(arma_.ar), gain_{1} {
  gain_.insert(gain_.end(), arma_.ma.begin(), arma_.ma.end());
  gain_.resize(std::max(gain_.size(), feedback_.size()));
  feedback_.resize(order());

  Matrix covariance(order(), order());
  as_matrix(covariance) =
      stationary_sum(transition(feedback_), outer(gain_, gain_), transition(feedback_));
  const double variance = covariance(0, 0);
  as_vector(gain_) /= std::sqrt(variance);
  as_matrix(covariance) /= variance;
  autocorrelation_ = feedback_[0] + (order() > 1 ? covariance(1, 0) : 0);
  start_factor_ = square_root(covariance);
}

std::vector<double> Process::autocorrelations(std::size_t count) const {
  // The covariance of the state with an earlier value follows the state's own recurrence.
  std::vector<double> covariance(order() + 1);
  for (std::size_t i = 0; i < order(); ++i)
    covariance[i] = dot(start_factor_.row(i), start_factor_.row(0));
  std::vector<double> values(count);
  for (double& value : values) {
    value = covariance[0];
    for (std::size_t i = 0; i < order(); ++i)
      covariance[i] = feedback_[i] * value + covariance[i + 1];
  }
  return values;
}

double Process::coherence(const Process& other) const {
  return stationary_sum(transition(feedback_), outer(gain_, other.gain_),
                        transition(other.feedback_))(0, 0);
}

void Process::run(std::span<const double> start_draws, std::span<double> shocks) const {
  std::vector<double> state(order() + 1);
  for (std::size_t i = 0; i < order(); ++i) state[i] = dot(start_factor_.row(i), start_draws);
  for (double& shock : shocks) {
    const double previous = state[0];
    for (std::size_t i = 0; i < order(); ++i) {
      state[i] = feedback_[i] * previous + state[i + 1] + gain_[i] * shock;
    }
    shock = state[0];
  }
}

Matrix square_root(const Matrix& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(as_matrix(symmetric));
  // The symmetric root is unique, so it does not depend on how the eigenvectors come out.
  const Eigen::MatrixXd scaled =
      solver.eigenvectors() * solver.eigenvalues().cwiseMax(0).cwiseSqrt().asDiagonal();
  Matrix root(symmetric.rows(), symmetric.cols());
  as_matrix(root) = scaled.lazyProduct(solver.eigenvectors().transpose());
  return root;
}

}  // namespace derfolio
