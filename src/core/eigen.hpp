#pragma once

#include <Eigen/Core>
#include <iterator>

#include "derfolio/core/matrix.hpp"

/// Views for Eigen, which is kept out of the public headers.
namespace derfolio {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<RowMatrix> as_matrix(Matrix& matrix) {
  return {matrix.values().data(), static_cast<Eigen::Index>(matrix.rows()),
          static_cast<Eigen::Index>(matrix.cols())};
}

inline Eigen::Map<const RowMatrix> as_matrix(const Matrix& matrix) {
  return {matrix.values().data(), static_cast<Eigen::Index>(matrix.rows()),
          static_cast<Eigen::Index>(matrix.cols())};
}

/// Of a vector or a span; writable if that is.
template <class Values>
auto as_vector(Values&& values) {
  return Eigen::VectorXd::Map(values.data(), std::ssize(values));
}

}  // namespace derfolio
