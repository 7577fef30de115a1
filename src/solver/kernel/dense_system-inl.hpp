// The first stage's Schur complement, factored as L E L' with the lanes running down the columns.
// A library compiled for the baseline instruction set would take longer over it than the kernel
// takes over eight scenarios.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// Factors and solves a dense, symmetric positive definite system.
class DenseSystem {
 public:
  /// The first `uncoupled` columns have nothing below their diagonal.
  DenseSystem(std::size_t order, std::size_t uncoupled)
      : order_(order),
        uncoupled_(uncoupled),
        stride_(padded(order)),
        entries_(order * stride_),
        inverse_pivots_(order) {
    entries_.clear();
  }

  /// An entry on or below the diagonal.
  double& operator()(std::size_t row, std::size_t col) { return column(col)[row]; }

  /// Works in place. `lift` raises each diagonal by that share of itself.
  void factor(double lift) {
    for (std::size_t j = 0; j < order_; ++j) inverse_pivots_[j] = lift * column(j)[j];
    for (std::size_t j = 0; j < uncoupled_; ++j)
      inverse_pivots_[j] = 1 / (column(j)[j] + inverse_pivots_[j]);
    for (std::size_t j = uncoupled_; j < order_; ++j) {
      double* const pivot = column(j);
      const double inverse = inverse_pivots_[j] = 1 / (std::abs(pivot[j]) + inverse_pivots_[j]);
      for (std::size_t k = j + 1; k < order_; ++k) take(pivot[k] * inverse, j, k, column(k));
      // Whole vectors are read and written, so the solves need zeros above the diagonal.
      std::fill(pivot + j / width * width, pivot + j + 1, 0);
    }
  }

  /// `values` is padded to whole vectors with zeros.
  void solve_in_place(const Buffer<double>& values) const {
    for (std::size_t j = 0; j < uncoupled_; ++j) values[j] *= inverse_pivots_[j];
    for (std::size_t j = uncoupled_; j < order_; ++j) {
      take(values[j] * inverse_pivots_[j], j, j, values.begin());
    }
    for (std::size_t j = order_; j-- > uncoupled_;) {
      Lanes below = zero();
      for (std::size_t i = j / width * width; i < stride_; i += width) {
        below += hn::Load(tag, column(j) + i) * hn::Load(tag, values.begin() + i);
      }
      values[j] = (values[j] - total(below)) * inverse_pivots_[j];
    }
  }

 private:
  [[nodiscard]] double* column(std::size_t col) const { return entries_.begin() + col * stride_; }

  /// Takes a multiple of a column off `target`, from the vector that holds row `from` down.
  HWY_INLINE void take(double factor, std::size_t col, std::size_t from, double* target) const {
    const double* const source = column(col);
    const std::size_t end = stride_;
    for (std::size_t i = from / width * width; i < end; i += width) {
      hn::Store(hn::Load(tag, target + i) - all(factor) * hn::Load(tag, source + i), tag,
                target + i);
    }
  }

  std::size_t order_;
  std::size_t uncoupled_;
  std::size_t stride_;
  Buffer<double> entries_;  ///< By column. After `factor`, those of L E.
  Buffer<double> inverse_pivots_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
