#include "schedule/kernel/dense_system.hpp"

#include <Eigen/Cholesky>

namespace derfolio::kernel {

bool DenseSystem::factor() {
  const auto order = static_cast<Eigen::Index>(order_);
  for (const double lift : {0.0, 1e-15, 1e-13, 1e-11, 1e-9, 1e-6}) {
    factor_ = entries_;
    Eigen::Map<Eigen::MatrixXd> matrix(factor_.data(), order, order);
    matrix.diagonal() *= 1 + lift;
    if (Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).info() == Eigen::Success) return true;
  }
  return false;
}

void DenseSystem::solve_in_place(std::span<double> values) const {
  const auto order = static_cast<Eigen::Index>(order_);
  const Eigen::Map<const Eigen::MatrixXd> matrix(factor_.data(), order, order);
  Eigen::Map<Eigen::VectorXd> vector(values.data(), order);
  matrix.triangularView<Eigen::Lower>().solveInPlace(vector);
  matrix.transpose().triangularView<Eigen::Upper>().solveInPlace(vector);
}

}  // namespace derfolio::kernel
