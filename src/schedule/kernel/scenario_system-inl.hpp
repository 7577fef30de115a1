// The normal equations A D A' of one scenario per lane, and their share of the first stage's.
//
// The rows are T balances, T K level equations in order of time, and the profit row:
//
//         | P   G'  |                | N   m     |
//     N = | G   C   |            M = | m'  gamma |
//
// P is diagonal, and G ties a balance to the K level rows of its step. Eliminating the balances
// leaves C - G H', with H = G / P. That is banded with half-width K, and is factored as L E L'.
// The dense profit row is a border: q = N^-1 m, with the pivot sigma = gamma - m'q.
//
// The bids enter the balances with -1. Bids and threshold enter the profit row with f. With
// e = f + q on the balance rows, the scenario adds to the first stage's Schur complement
//
//     (N^-1 on the balance rows) + e e' / sigma,    where that part of N^-1 is 1/P + H' Z H
//
// and Z is the inverse of the band. Takahashi's recurrence, Z = E^-1 L^-1 + (I - L') Z, gives the
// band of Z, and then each Z H[t] for the steps before t. That takes O(T^2 K^2).

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// Calls `work` with the number of stores, as a constant where it is small, so that loops unroll.
template <class Work>
HWY_INLINE void with_store_count(std::size_t stores, Work work) {
  switch (stores) {
    case 1:
      return work(std::integral_constant<std::size_t, 1>());
    case 2:
      return work(std::integral_constant<std::size_t, 2>());
    case 3:
      return work(std::integral_constant<std::size_t, 3>());
    default:
      return work(stores);
  }
}

/// What keeps pivots positive when cancellation has taken all their digits.
struct Regularisation {
  double share;  ///< Each diagonal is raised by this share of itself.
  double floor;  ///< Stands in for the pivot of an empty row.
};

class ScenarioSystem {
 public:
  /// One row of N, as the arcs add it up.
  struct Row {
    Lanes diagonal;
    Lanes to_balance;  ///< Of a level row: its entry in G, and after `factor` that in H.
    Lanes to_next;     ///< Of a level row: its entry with the same store's next step.
    Lanes border;      ///< m
  };

  ScenarioSystem(std::size_t steps, std::size_t stores)
      : steps_(steps),
        stores_(stores),
        rows_(steps * (stores + 1)),
        band_((steps + 1) * stores * (stores + 1)),
        border_solution_(vector_size()),
        coupling_(steps + 2) {}

  /// The length of a vector over the rows of N. It ends in zeros that the band may reach into.
  [[nodiscard]] std::size_t vector_size() const { return rows_.size() + stores_; }
  /// The length of the scratch space of `add_to_schur`.
  [[nodiscard]] std::size_t scratch_size() const { return band_.size() + steps_ * stores_; }
  [[nodiscard]] const Buffer<Row>& rows() const { return rows_; }

  /// `first_stage_profit` is f.
  void factor(Lanes gamma, const Buffer<Lanes>& first_stage_profit, Regularisation lift) {
    with_store_count(stores_, [&](auto stores) HWY_ATTR { factor_band(stores, lift); });
    border_solution_.clear();
    for (std::size_t i = 0; i < rows_.size(); ++i) border_solution_[i] = rows_[i].border;
    solve_rows(border_solution_);
    inverse_sigma() =
        all(1) / (hn::Abs(gamma - times_border(border_solution_)) + gamma * all(lift.share));
    for (std::size_t t = 0; t < steps_; ++t) {
      coupling_[t] = first_stage_profit[t] + border_solution_[t];
    }
    coupling_[steps_] = first_stage_profit[steps_];
  }

  /// Adds to the upper triangle, which is packed by rows.
  void add_to_schur(const Buffer<Lanes>& schur, const Buffer<Lanes>& scratch) const {
    with_store_count(stores_, [&](auto stores) HWY_ATTR {
      invert_band(stores, scratch.begin());
      add_inverse(stores, scratch.begin(), schur.end());
    });
  }

  /// Adds this scenario's share to the first stage's right side, and returns the dual change of
  /// the profit row if the first stage stood still. Overwrites `scratch`.
  [[nodiscard]] Lanes reduce(const Buffer<Lanes>& side, Lanes profit_side,
                             const Buffer<Lanes>& scratch,
                             const Buffer<Lanes>& first_stage_side) const {
    scratch.copy(side);
    solve_rows(scratch);
    const Lanes weight_change = (profit_side - times_border(scratch)) * inverse_sigma();
    for (std::size_t t = 0; t <= steps_; ++t) first_stage_side[t] += coupling_[t] * weight_change;
    for (std::size_t t = 0; t < steps_; ++t) first_stage_side[t] -= scratch[t];
    return weight_change;
  }

  /// Turns `side` and what `reduce` returned into dy, given the change of the first stage.
  void expand(std::span<const double> first_stage_change, const Buffer<Lanes>& side,
              Lanes& weight_change) const {
    Lanes profit = zero();
    for (std::size_t t = 0; t <= steps_; ++t) profit += coupling_[t] * all(first_stage_change[t]);
    for (std::size_t t = 0; t < steps_; ++t) side[t] += all(first_stage_change[t]);
    const Lanes change = weight_change - profit * inverse_sigma();
    solve_rows(side);
    for (std::size_t i = 0; i < rows_.size(); ++i) side[i] -= border_solution_[i] * change;
    weight_change = change;
  }

 private:
  [[nodiscard]] Lanes& inverse_sigma() const { return coupling_[steps_ + 1]; }

  [[nodiscard]] Lanes times_border(const Buffer<Lanes>& values) const {
    Lanes product = zero();
    for (std::size_t i = 0; i < rows_.size(); ++i) product += rows_[i].border * values[i];
    return product;
  }

  /// Leaves 1/P in the balances' diagonal. Row `i` of the band holds 1/E, then the column of L.
  void factor_band(auto stores, Regularisation lift) {
    const Lanes floor = all(lift.floor);
    const std::size_t stride = stores + 1;
    Row* const levels = rows_.begin() + steps_;
    Lanes* const band = band_.begin();
    band_.clear();
    for (std::size_t t = 0; t < steps_; ++t) {
      const Lanes inverse = rows_[t].diagonal = all(1) / (rows_[t].diagonal + floor);
      for (std::size_t k = 0; k < stores; ++k) {
        Row* const row = levels + t * stores + k;
        Lanes* const entries = band + (t * stores + k) * stride;
        const Lanes scaled = row->to_balance * inverse;
        entries[0] = row->diagonal;
        entries[stores] = row->to_next;
        for (std::size_t j = 0; k + j < stores; ++j) entries[j] -= scaled * row[j].to_balance;
        row->to_balance = scaled;
      }
    }
    for (std::size_t i = 0; i < steps_ * stores; ++i) {
      Lanes* const entries = band + i * stride;
      const Lanes inverse =
          all(1) / (hn::Abs(entries[0]) + levels[i].diagonal * all(lift.share) + floor);
      entries[0] = inverse;
      for (std::size_t j = 1; j <= stores; ++j) {
        const Lanes factor = entries[j] * inverse;
        for (std::size_t m = j; m <= stores; ++m)
          entries[j * stride + m - j] -= factor * entries[m];
        entries[j] = factor;
      }
    }
  }

  /// Multiplies by N^-1.
  void solve_rows(const Buffer<Lanes>& values) const {
    with_store_count(stores_, [&](auto stores) HWY_ATTR {
      const std::size_t steps = steps_;
      const Row* const rows = rows_.begin();
      const Lanes* const band = band_.begin();
      Lanes* const balances = values.begin();
      Lanes* const levels = balances + steps;
      for (std::size_t t = 0; t < steps; ++t) {
        for (std::size_t i = t * stores; i < (t + 1) * stores; ++i) {
          levels[i] -= rows[steps + i].to_balance * balances[t];
        }
      }
      for (std::size_t i = 0; i < steps * stores; ++i) {
        const Lanes value = levels[i];
        for (std::size_t j = 1; j <= stores; ++j)
          levels[i + j] -= band[i * (stores + 1) + j] * value;
      }
      for (std::size_t t = steps; t-- > 0;) {
        Lanes balance = balances[t] * rows[t].diagonal;
        for (std::size_t k = stores; k-- > 0;) {
          const std::size_t i = t * stores + k;
          Lanes value = levels[i] * band[i * (stores + 1)];
          for (std::size_t j = stores; j > 0; --j)
            value -= band[i * (stores + 1) + j] * levels[i + j];
          levels[i] = value;
          balance -= rows[steps + i].to_balance * value;
        }
        balances[t] = balance;
      }
    });
  }

  /// The entry (i, j) of a symmetric band.
  static HWY_INLINE Lanes band_entry(const Lanes* band, std::size_t stores, std::size_t i,
                                     std::size_t j) {
    return i < j ? band[i * stores + j] : band[j * stores + i];
  }

  /// Writes the band of Z.
  void invert_band(auto stores, Lanes* inverse) const {
    const std::size_t stride = stores + 1;
    for (std::size_t i = steps_ * stores * stride; i < band_.size(); ++i) inverse[i] = zero();
    for (std::size_t i = steps_ * stores; i-- > 0;) {
      const Lanes* const factors = band_.begin() + i * stride;
      Lanes* const row = inverse + i * stride;
      for (std::size_t j = stride; j-- > 0;) {
        Lanes value = j == 0 ? factors[0] : zero();
        for (std::size_t m = stores; m > 0; --m)
          value -= factors[m] * band_entry(row, stores, m, j);
        row[j] = value;
      }
    }
  }

  /// Walks back in time. For each later step it holds the K entries of Z H[later] at this step.
  void add_inverse(auto stores, Lanes* inverse, Lanes* schur_end) const {
    const std::size_t steps = steps_;
    const std::size_t stride = stores + 1;
    const Lanes* const coupling = coupling_.begin();
    Lanes* const columns = inverse + band_.size();
    Lanes* schur = schur_end - 1;
    *schur += coupling[steps] * coupling[steps] * inverse_sigma();
    for (std::size_t t = steps; t-- > 0;) {
      schur -= steps - t + 1;
      const Row* const levels = rows_.begin() + steps + t * stores;
      const Lanes* const factors = band_.begin() + t * stores * stride;
      const Lanes scaled = coupling[t] * inverse_sigma();

      Lanes own = rows_[t].diagonal + scaled * coupling[t];
      for (std::size_t k = 0; k < stores; ++k) {
        Lanes value = zero();
        for (std::size_t m = 0; m < stores; ++m) {
          value += band_entry(inverse + t * stores * stride, stores, k, m) * levels[m].to_balance;
        }
        columns[t * stores + k] = value;
        own += levels[k].to_balance * value;
      }
      schur[0] += own;
      schur[steps - t] += scaled * coupling[steps];

      for (std::size_t later = t + 1; later < steps; ++later) {
        Lanes* HWY_RESTRICT const column = columns + later * stores;
        Lanes entry = scaled * coupling[later];
        for (std::size_t k = stores; k-- > 0;) {
          Lanes value = zero();
          for (std::size_t m = stores; m > 0; --m) {
            value -= factors[k * stride + m] * column[k + m < stores ? k + m : k + m - stores];
          }
          column[k] = value;
          entry += levels[k].to_balance * value;
        }
        schur[later - t] += entry;
      }
    }
  }

  std::size_t steps_;
  std::size_t stores_;
  Buffer<Row> rows_;
  Buffer<Lanes> band_;
  Buffer<Lanes> border_solution_;  ///< q
  Buffer<Lanes> coupling_;         ///< e, then 1 / sigma
};

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
