#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace derfolio::kernel {

/// A symmetric positive definite system: the Schur complement of the first stage.
class DenseSystem {
 public:
  explicit DenseSystem(std::size_t order)
      : order_(order), entries_(order * order), factor_(order * order) {}

  /// An entry on or below the diagonal.
  double& operator()(std::size_t row, std::size_t col) { return entries_[col * order_ + row]; }

  /// False if the matrix is not positive definite, even with its diagonal raised a little.
  [[nodiscard]] bool factor();
  void solve_in_place(std::span<double> values) const;

 private:
  std::size_t order_;
  std::vector<double> entries_;
  std::vector<double> factor_;
};

}  // namespace derfolio::kernel
