#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace derfolio {

/// A dense row-major table. Throughout the project, rows are steps and columns are scenarios.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t cols, double value = 0)
      : rows_(rows), cols_(cols), values_(rows * cols, value) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t cols() const { return cols_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }

  double& operator()(std::size_t row, std::size_t col) { return values_[row * cols_ + col]; }
  double operator()(std::size_t row, std::size_t col) const { return values_[row * cols_ + col]; }

  /// The values of `count` consecutive rows.
  [[nodiscard]] std::span<double> row(std::size_t first, std::size_t count = 1) {
    return values().subspan(first * cols_, count * cols_);
  }
  [[nodiscard]] std::span<const double> row(std::size_t first, std::size_t count = 1) const {
    return values().subspan(first * cols_, count * cols_);
  }

  [[nodiscard]] std::span<double> values() { return values_; }
  [[nodiscard]] std::span<const double> values() const { return values_; }

  bool operator==(const Matrix&) const = default;

 private:
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
  std::vector<double> values_;
};

}  // namespace derfolio
