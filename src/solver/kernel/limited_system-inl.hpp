// The normal equations of a scenario with limits, on top of its `ScenarioSystem` M.
//
// The groups' limits are eliminated first. Each cycle row is then one more border: with m for its
// entries in the rows before it, w = (-M^-1 m, 1) and the pivot sigma, the inverse gains w w' /
// sigma.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// Has the methods of `ScenarioSystem`, for vectors over all rows. Its arguments belong to one
/// `ScenarioGroup`, and are put together for each call.
class LimitedSystem {
 public:
  /// What it keeps from one factorisation to the next.
  struct Borders {
    explicit Borders(const LimitLayout& limits)
        : w(limits.cycles * limits.reduced_rows()), inverse_sigma(limits.cycles) {}

    Buffer<Lanes> w;
    Buffer<Lanes> inverse_sigma;
  };

  LimitedSystem(const Layout& layout, const ScenarioSystem& system, const LimitedArcs& arcs,
                const Borders& borders, const Buffer<Lanes>& first_stage_profit)
      : layout_(&layout),
        limits_(&layout.limits),
        rows_(limits_->reduced_rows()),
        system_(&system),
        arcs_(&arcs),
        borders_(&borders),
        profit_(first_stage_profit.begin()) {}

  /// Must follow the factoring of M.
  void factor(const Workspace& work, Regularisation lift) const {
    for (std::size_t j = 0; j < limits_->cycles; ++j) {
      const Lanes* const m = &work.cycle_borders[j * rows_];
      Lanes* const w = &borders_->w[j * rows_];
      const std::size_t own = limits_->row_of(j);
      solve(m, w, j);
      borders_->inverse_sigma[j] =
          all(1) / (hn::Abs(m[own] - dot(m, w, own)) + m[own] * all(lift.share) + all(lift.floor));
      for (std::size_t i = 0; i < own; ++i) w[i] = hn::Neg(w[i]);
      w[own] = all(1);
    }
  }

  /// Adds what the cycle rows and the offers bring. M adds its own part.
  void add_to_schur(const Workspace& work) const {
    const OfferSchur offers(*layout_, *arcs_, work);
    offers.add_band(system_->band());
    offers.add_profit_border(*system_);
    for (std::size_t j = 0; j < limits_->cycles; ++j) add_border_to_schur(j, offers, work);
  }

  void reduce(const Buffer<Lanes>& side, const Workspace& work) const {
    Lanes* const dy = work.scratch.begin();
    solve_all(side.begin(), dy, work);
    add_bids_push(dy, work.first_stage_side.begin());
    Lanes* sum = &work.first_stage_side[layout_->steps + 1];
    for (const LimitLayout::Column& column : limits_->columns) {
      Lanes push = zero();
      for (const WindowLp::Entry& entry : column.entries) push += all(entry.value) * dy[entry.row];
      *sum++ += push;
    }
  }

  void expand(const Buffer<Real>& first_stage_change, const Buffer<Lanes>& side,
              const Workspace& work) const {
    const std::size_t steps = layout_->steps;
    for (std::size_t t = 0; t < steps; ++t)
      side[layout_->bid_row + t] += all(first_stage_change[t]);
    for (std::size_t t = 0; t <= steps; ++t)
      side[limits_->profit_row] -= profit_[t] * all(first_stage_change[t]);
    const Real* change = &first_stage_change[steps + 1];
    for (const LimitLayout::Column& column : limits_->columns) {
      for (const WindowLp::Entry& entry : column.entries)
        side[entry.row] -= all(entry.value * *change);
      ++change;
    }
    solve_all(side.begin(), side.begin(), work);
  }

 private:
  static HWY_INLINE Lanes dot(const Lanes* one, const Lanes* other, std::size_t count) {
    Lanes sum = zero();
    for (std::size_t i = 0; i < count; ++i) sum += one[i] * other[i];
    return sum;
  }

  /// With so many of the cycle rows, and without the groups' limits.
  void solve(const Lanes* side, Lanes* result, std::size_t cycles) const {
    system_->solve(side, result);
    for (std::size_t j = 0; j < cycles; ++j) {
      const Lanes* const w = &borders_->w[j * rows_];
      const std::size_t own = limits_->row_of(j);
      const Lanes change = result[own] = dot(w, side, own + 1) * borders_->inverse_sigma[j];
      for (std::size_t i = 0; i < own; ++i) result[i] += w[i] * change;
    }
  }

  /// Adds the columns of the bids and of the threshold times `dy`.
  HWY_INLINE void add_bids_push(const Lanes* dy, Lanes* sums) const {
    const Lanes weight = dy[limits_->profit_row];
    for (std::size_t t = 0; t < layout_->steps; ++t)
      sums[t] += profit_[t] * weight - dy[layout_->bid_row + t];
    sums[layout_->steps] += profit_[layout_->steps] * weight;
  }

  void add_border_to_schur(std::size_t j, const OfferSchur& offers, const Workspace& work) const {
    const std::size_t order = layout_->steps + 1;
    Lanes* const push = work.scratch.begin();
    std::fill_n(push, order, zero());
    add_bids_push(&borders_->w[j * rows_], push);
    Lanes* sum = work.bids_are_fixed ? work.schur.end() - 1 : work.schur.begin();
    for (std::size_t i = work.bids_are_fixed ? order - 1 : 0; i < order; ++i) {
      const Lanes scaled = push[i] * borders_->inverse_sigma[j];
      for (std::size_t k = i; k < order; ++k) *sum++ += scaled * push[k];
    }
    offers.add_cycle_border(&borders_->w[j * rows_], limits_->row_of(j), borders_->inverse_sigma[j],
                            push);
  }

  /// Sets `dy` to the inverse of the whole system times `side`. They may be the same.
  void solve_all(const Lanes* side, Lanes* dy, const Workspace& work) const {
    std::copy_n(side, rows_, work.reduced.begin());
    arcs_->eliminate_limits(side, work.reduced.begin());
    solve(work.reduced.begin(), dy, limits_->cycles);
    arcs_->solve_limits(side, dy);
  }

  const Layout* layout_;
  const LimitLayout* limits_;
  std::size_t rows_;  ///< The reduced ones.
  const ScenarioSystem* system_;
  const LimitedArcs* arcs_;
  const Borders* borders_;
  const Lanes* profit_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
