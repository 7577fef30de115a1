// The first stage's Schur complement, factored as L E L' with the lanes running down the columns.
// A library compiled for the baseline instruction set would take longer over it than the kernel
// takes over eight scenarios.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// Factors and solves a dense, symmetric positive definite system.
class DenseSystem {
 public:
  /// The first `uncoupled` columns have nothing below their diagonal.
  DenseSystem(std::size_t order, std::size_t uncoupled)
      : order_(order),
        uncoupled_(uncoupled),
        stride_(padded(order)),
        entries_(order * stride_),
        inverse_pivots_(order),
        factors_(order) {
    entries_.clear();
  }

  /// An entry on or below the diagonal.
  Real& operator()(std::size_t row, std::size_t col) { return column(col)[row]; }

  /// Works in place. `lift` raises each diagonal by that share of itself.
  void factor(Real lift) {
    for (std::size_t j = 0; j < order_; ++j) inverse_pivots_[j] = lift * column(j)[j];
    for (std::size_t j = 0; j < uncoupled_; ++j)
      inverse_pivots_[j] = 1 / (column(j)[j] + inverse_pivots_[j]);
    for (std::size_t j = uncoupled_; j < order_; ++j) {
      for (std::size_t k = uncoupled_; k < j; ++k) factors_[k] = column(k)[j] * inverse_pivots_[k];
      std::size_t i = j / width * width;
      for (; i + 4 * width <= stride_; i += 4 * width) eliminate<4>(j, i);
      for (; i + 2 * width <= stride_; i += 2 * width) eliminate<2>(j, i);
      for (; i < stride_; i += width) eliminate<1>(j, i);
      Real* const pivot = column(j);
      inverse_pivots_[j] = 1 / (std::abs(pivot[j]) + inverse_pivots_[j]);
      // Whole vectors are read and written, so the solves need zeros above the diagonal.
      std::fill(pivot + j / width * width, pivot + j + 1, 0);
    }
  }

  /// `values` is padded to whole vectors with zeros.
  void solve_in_place(const Buffer<Real>& values) const {
    for (std::size_t j = 0; j < uncoupled_; ++j) values[j] *= inverse_pivots_[j];
    for (std::size_t j = uncoupled_; j < order_; ++j) {
      take(values[j] * inverse_pivots_[j], j, values.begin());
    }
    for (std::size_t j = order_; j-- > uncoupled_;) {
      Lanes below = zero();
      for (std::size_t i = j / width * width; i < stride_; i += width) {
        below += hn::Load(tag, column(j) + i) * hn::Load(tag, values.begin() + i);
      }
      values[j] = (values[j] - real(total(below))) * inverse_pivots_[j];
    }
  }

 private:
  [[nodiscard]] Real* column(std::size_t col) const { return entries_.begin() + col * stride_; }

  /// Takes all earlier columns off some vectors of a column, which stay in registers meanwhile.
  template <std::size_t count>
  HWY_INLINE void eliminate(std::size_t col, std::size_t row) const {
    std::array<Lanes, count> rest;
    for (std::size_t n = 0; n < count; ++n) rest[n] = hn::Load(tag, column(col) + row + n * width);
    for (std::size_t k = uncoupled_; k < col; ++k) {
      const Lanes factor = hn::Set(tag, factors_[k]);
      DERFOLIO_UNROLL
      for (std::size_t n = 0; n < count; ++n)
        rest[n] -= factor * hn::Load(tag, column(k) + row + n * width);
    }
    for (std::size_t n = 0; n < count; ++n) hn::Store(rest[n], tag, column(col) + row + n * width);
  }

  /// Takes a multiple of a column off `target`.
  HWY_INLINE void take(Real factor, std::size_t col, Real* target) const {
    const Real* const source = column(col);
    const std::size_t end = stride_;
    for (std::size_t i = col / width * width; i < end; i += width) {
      hn::Store(hn::Load(tag, target + i) - all(factor) * hn::Load(tag, source + i), tag,
                target + i);
    }
  }

  std::size_t order_;
  std::size_t uncoupled_;
  std::size_t stride_;
  Buffer<Real> entries_;  ///< By column. After `factor`, those of L E.
  Buffer<Real> inverse_pivots_;
  Buffer<Real> factors_;  ///< The row of L that `factor` is at.
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
