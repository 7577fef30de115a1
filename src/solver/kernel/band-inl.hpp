// The balances and level rows of one scenario per lane, in the normal equations A D A'.
//
// There are T balances, then T K level rows in order of time:
//
//         | P   G' |
//     N = | G   C  |
//
// P is diagonal, and G ties a balance to the K level rows of its step. Eliminating the balances
// leaves C - G H', with H = G / P. That is banded with half-width K, and is factored as L E L'.
//
// The first stage needs N^-1 on the balance rows, which is 1/P + H' Z H with Z the inverse of the
// band. Takahashi's recurrence, Z = E^-1 L^-1 + (I - L') Z, gives the band of Z, and then each
// Z H[t] for the steps before t. That takes O(T^2 K^2).

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

template <std::size_t count>
using Constant = std::integral_constant<std::size_t, count>;

/// Calls `work` with the number of stores, as a constant where it is small, so that loops unroll.
template <class Work>
HWY_INLINE void with_store_count(std::size_t stores, Work work) {
  switch (stores) {
    case 1:
      return work(Constant<1>());
    case 2:
      return work(Constant<2>());
    case 3:
      return work(Constant<3>());
    default:
      return work(stores);
  }
}

/// `each` vectors of zeros for each store: in registers, if their number is a constant.
template <std::size_t each, std::size_t stores>
HWY_INLINE auto zero_per_store(Constant<stores> /*stores*/) {
  std::array<Lanes, each * stores> values;
  for (Lanes& value : values) value = zero();
  return values;
}
template <std::size_t each>
Buffer<Lanes> zero_per_store(std::size_t stores) {
  Buffer<Lanes> values(each * stores);
  values.clear();
  return values;
}

/// What keeps pivots positive when cancellation has taken all their digits.
struct Regularisation {
  double share;  ///< Each diagonal is raised by this share of itself.
  double floor;  ///< Stands in for the pivot of an empty row.
};

/// Factors and solves the banded normal equations N of the balances and level rows, for one
/// scenario per lane.
class Band {
 public:
  /// The entries of one row of the normal matrix N.
  struct Row {
    Lanes diagonal;
    Lanes to_balance;  ///< Of a level row: its entry in G.
    Lanes to_next;     ///< Of a level row: its entry with the same store's next step.
  };

  /// The terms of N^-1 on the balance rows, which is `own` on the diagonal, plus h' Z h.
  struct Balances {
    const Lanes* own;
    const Lanes* h;
  };

  Band(std::size_t steps, std::size_t stores)
      : steps_(steps),
        stores_(stores),
        inverse_p_(steps),
        h_(steps * stores),
        padded_((steps + 2) * stores * (stores + 1)) {
    padded_.clear();
  }

  /// The length of the scratch space of `add_inverse`.
  static std::size_t scratch_size(std::size_t steps, std::size_t stores) {
    return (steps + 2) * stores * (stores + 2) + stores * stores;
  }

  void factor(const Row* rows, Regularisation lift) {
    with_store_count(stores_, [&](auto stores) HWY_ATTR { factor(stores, rows, lift); });
  }

  /// Sets `result` to N^-1 `side`. They may be the same. If they are, and hold zeros before step
  /// `from`, the forward pass starts there. Each row holds so many `sides` in turn: a solve mostly
  /// waits for its last row, so a few sides together take little longer than one.
  template <std::size_t sides = 1>
  void solve(const Lanes* side, Lanes* result, std::size_t from = 0) const {
    with_store_count(stores_, [&](auto stores) HWY_ATTR {
      forward<sides>(stores, side, result, from);
      backward<sides>(stores, side, result);
    });
  }

  [[nodiscard]] Balances balances() const { return {inverse_p_.begin(), h_.begin()}; }

  /// Adds N^-1 on the balance rows, and `scale e e'`, to the first T rows of an upper triangle of
  /// order T + 1 that is packed by rows.
  void add_inverse(Balances rows, const Lanes* e, Lanes scale, const Buffer<Lanes>& sum,
                   Lanes* scratch) const {
    with_store_count(stores_, [&](auto stores) HWY_ATTR {
      invert(stores, scratch);
      add_inverse(stores, rows, e, scale, sum.end() - 1, scratch);
    });
  }

 private:
  /// Row `i` holds 1/E, then the column of L. A step of zeros lies before and after the rows.
  [[nodiscard]] Lanes* band() const { return padded_.begin() + stores_ * (stores_ + 1); }

  void factor(auto stores, const Row* rows, Regularisation lift) {
    const Lanes floor = all(lift.floor);
    const Lanes share = all(lift.share);
    const std::size_t steps = steps_;
    const std::size_t stride = stores + 1;
    Lanes* const first = band();
    Lanes* const h = h_.begin();
    Lanes* const inverse_p = inverse_p_.begin();
    const auto eliminate_balance = [&](std::size_t t) HWY_ATTR {
      const Lanes inverse = inverse_p[t] = all(1) / (rows[t].diagonal + floor);
      for (std::size_t k = 0; k < stores; ++k) {
        const Row* const row = rows + steps + t * stores + k;
        Lanes* const entries = first + (t * stores + k) * stride;
        const Lanes scaled = h[t * stores + k] = row->to_balance * inverse;
        entries[0] = row->diagonal - scaled * row->to_balance;
        for (std::size_t j = 1; j < stores; ++j) {
          entries[j] = k + j < stores ? hn::Neg(scaled * row[j].to_balance) : zero();
        }
        entries[stores] = row->to_next;
      }
    };
    eliminate_balance(0);
    for (std::size_t t = 0; t < steps; ++t) {
      if (t + 1 < steps) eliminate_balance(t + 1);
      for (std::size_t i = t * stores; i < (t + 1) * stores; ++i) {
        Lanes* const entries = first + i * stride;
        const Lanes inverse =
            all(1) / (hn::Abs(entries[0]) + (rows[steps + i].diagonal * share + floor));
        entries[0] = inverse;
        for (std::size_t j = 1; j <= stores; ++j) {
          const Lanes factor = entries[j] * inverse;
          for (std::size_t m = j; m <= stores; ++m) {
            entries[j * stride + m - j] -= factor * entries[m];
          }
          entries[j] = factor;
        }
      }
    }
  }

  /// `latest` holds each store's newest unknown, which are the K that the next row needs.
  template <std::size_t sides>
  HWY_INLINE void forward(auto stores, const Lanes* side, Lanes* result, std::size_t from) const {
    const std::size_t count = stores;
    const std::size_t steps = steps_;
    const Lanes* const first = band();
    const Lanes* const h = h_.begin();
    auto latest = zero_per_store<sides>(stores);
    for (std::size_t t = from; t < steps; ++t) {
      DERFOLIO_UNROLL
      for (std::size_t k = 0; k < count; ++k) {
        const std::size_t i = t * stores + k;
        DERFOLIO_UNROLL
        for (std::size_t n = 0; n < sides; ++n) {
          Lanes value = side[(steps + i) * sides + n] - h[i] * side[t * sides + n];
          for (std::size_t j = stores; j > 0; --j) {
            value -= *(first + i * (stores + 1) - j * stores) *
                     latest[n * stores + (j > k ? k + stores - j : k - j)];
          }
          result[(steps + i) * sides + n] = latest[n * stores + k] = value;
        }
      }
    }
  }

  template <std::size_t sides>
  HWY_INLINE void backward(auto stores, const Lanes* side, Lanes* result) const {
    const std::size_t count = stores;
    const std::size_t steps = steps_;
    const Lanes* const first = band();
    const Lanes* const h = h_.begin();
    const Lanes* const inverse_p = inverse_p_.begin();
    auto latest = zero_per_store<sides>(stores);
    for (std::size_t t = steps; t-- > 0;) {
      DERFOLIO_UNROLL
      for (std::size_t n = 0; n < sides; ++n) {
        Lanes balance = side[t * sides + n] * inverse_p[t];
        DERFOLIO_UNROLL
        for (std::size_t back = 1; back <= count; ++back) {
          const std::size_t k = stores - back;
          const std::size_t i = t * stores + k;
          const Lanes* const factors = first + i * (stores + 1);
          Lanes& own = result[(steps + i) * sides + n];
          own = latest[n * stores + k] =
              back_substitute(stores, k, own * factors[0], factors, &latest[n * stores]);
          balance -= h[i] * latest[n * stores + k];
        }
        result[t * sides + n] = balance;
      }
    }
  }

  /// One row of a solve with L'.
  static HWY_INLINE Lanes back_substitute(auto stores, std::size_t k, Lanes value,
                                          const Lanes* factors, const Lanes* latest) {
    for (std::size_t j = stores; j > 0; --j) {
      value -= factors[j] * latest[k + j < stores ? k + j : k + j - stores];
    }
    return value;
  }

  /// The entry (i, j) of a symmetric band.
  static HWY_INLINE Lanes band_entry(const Lanes* band, std::size_t stores, std::size_t i,
                                     std::size_t j) {
    return i < j ? band[i * stores + j] : band[j * stores + i];
  }

  /// Writes the band of Z.
  void invert(auto stores, Lanes* inverse) const {
    const std::size_t stride = stores + 1;
    const Lanes* const first = band();
    for (std::size_t i = 0; i < stores * stride; ++i) inverse[h_.size() * stride + i] = zero();
    for (std::size_t i = h_.size(); i-- > 0;) {
      const Lanes* const factors = first + i * stride;
      Lanes* const row = inverse + i * stride;
      for (std::size_t j = stride; j-- > 0;) {
        Lanes value = j == 0 ? factors[0] : zero();
        for (std::size_t m = stores; m > 0; --m)
          value -= factors[m] * band_entry(row, stores, m, j);
        row[j] = value;
      }
    }
  }

  /// Takes the K entries of some Z H from the next step to this one, and returns `h` times them.
  static HWY_INLINE Lanes step_back(auto stores, const Lanes* factors, const Lanes* h,
                                    Lanes* column, Lanes entry) {
    for (std::size_t k = stores; k-- > 0;) {
      column[k] = back_substitute(stores, k, zero(), factors + k * (stores + 1), column);
      entry += h[k] * column[k];
    }
    return entry;
  }

  /// Sets a step's own entries of Z H from the band of Z, and returns `h` times them.
  static HWY_INLINE Lanes open_column(auto stores, const Lanes* inverse, const Lanes* h,
                                      Lanes* column) {
    Lanes entry = zero();
    for (std::size_t k = 0; k < stores; ++k) {
      Lanes value = zero();
      for (std::size_t m = 0; m < stores; ++m) value += band_entry(inverse, stores, k, m) * h[m];
      column[k] = value;
      entry += h[k] * value;
    }
    return entry;
  }

  /// Takes a column through a whole block, as the unit columns have gone.
  static HWY_INLINE void skip_block(auto stores, const Lanes* units, Lanes* column, auto& copy) {
    for (std::size_t m = 0; m < stores; ++m) copy[m] = column[m];
    for (std::size_t k = 0; k < stores; ++k) {
      Lanes value = zero();
      for (std::size_t m = 0; m < stores; ++m) value += copy[m] * units[m * stores + k];
      column[k] = value;
    }
  }

  static HWY_INLINE Lanes add_product(auto stores, const auto& weights, const Lanes* column,
                                      Lanes entry) {
    for (std::size_t m = 0; m < stores; ++m) entry += weights[m] * column[m];
    return entry;
  }

  /// Walks back in time, block by block. For each later step it holds the K entries of Z H[later]:
  /// at this step if that lies within the block, and else at the block's end. There, K unit columns
  /// take the walk for all of them.
  void add_inverse(auto stores, Balances rows, const Lanes* HWY_RESTRICT e, Lanes scale,
                   Lanes* HWY_RESTRICT sum, Lanes* HWY_RESTRICT inverse) const {
    constexpr std::size_t block = 12;
    const std::size_t steps = steps_;
    const std::size_t stride = stores + 1;
    Lanes* const columns = inverse + padded_.size();
    Lanes* const units = columns + steps * stores;
    auto weights = zero_per_store<1>(stores);
    for (std::size_t end = steps; end > 0; end -= std::min(end, block)) {
      std::fill_n(units, stores * stores, zero());
      for (std::size_t k = 0; k < stores; ++k) units[k * stride] = all(1);
      for (std::size_t t = end; t-- > end - std::min(end, block);) {
        sum -= steps - t + 1;
        const Lanes* const h = rows.h + t * stores;
        const Lanes* const factors = band() + t * stores * stride;
        const Lanes scaled = e[t] * scale;
        sum[0] += rows.own[t] + scaled * e[t] +
                  open_column(stores, inverse + t * stores * stride, h, columns + t * stores);
        sum[steps - t] += scaled * e[steps];
        for (std::size_t later = t + 1; later < end; ++later) {
          sum[later - t] = step_back(stores, factors, h, columns + later * stores,
                                     sum[later - t] + scaled * e[later]);
        }
        if (end == steps) continue;
        for (std::size_t m = 0; m < stores; ++m)
          weights[m] = step_back(stores, factors, h, units + m * stores, zero());
        for (std::size_t later = end; later < steps; ++later) {
          sum[later - t] = add_product(stores, weights, columns + later * stores,
                                       sum[later - t] + scaled * e[later]);
        }
      }
      for (std::size_t later = end; later < steps; ++later)
        skip_block(stores, units, columns + later * stores, weights);
    }
  }

  std::size_t steps_;
  std::size_t stores_;
  Buffer<Lanes> inverse_p_;
  Buffer<Lanes> h_;
  Buffer<Lanes> padded_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
