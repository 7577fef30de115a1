// The normal equations of a scenario with limits, on top of its `ScenarioSystem` M.
//
// The groups' limits are eliminated first. Each cycle row is then one more border: with m for its
// entries in the rows before it, w = (-M^-1 m, 1) and the pivot sigma, the inverse gains w w' /
// sigma. Each offer takes one solve, for its row of the first stage's Schur complement.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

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
    for (std::size_t j = 0; j < limits_->cycles; ++j) add_border_to_schur(j, work);
    if (limits_->columns.empty()) return;
    reduce_offers(work);
    const std::size_t order = layout_->steps + 1;
    Lanes* const dy = work.reduced.begin();
    for (std::size_t o = 0; o < limits_->columns.size(); ++o) {
      solve(&work.offer_columns[o * rows_], dy, limits_->cycles);
      Lanes* const row = &work.offer_schur[o * work.first_stage_side.size()];
      add_bids_push(dy, row);
      for (std::size_t other = 0; other <= o; ++other) {
        const Lanes* const column = &work.offer_columns[other * rows_];
        Lanes sum = zero();
        for (const std::size_t i : limits_->columns[other].reduced_rows) sum += column[i] * dy[i];
        row[order + other] += sum;
      }
    }
  }

  void reduce(const Buffer<Lanes>& side, const Workspace& work) const {
    Lanes* const dy = work.scratch.begin();
    solve_all(side.begin(), dy, work);
    add_bids_push(dy, work.first_stage_side.begin());
    Lanes* sum = &work.first_stage_side[layout_->steps + 1];
    for (const LimitLayout::Column& column : limits_->columns) {
      for (const WindowLp::Entry& entry : column.entries) *sum += all(entry.value) * dy[entry.row];
      ++sum;
    }
  }

  void expand(const Buffer<double>& first_stage_change, const Buffer<Lanes>& side,
              const Workspace& work) const {
    const std::size_t steps = layout_->steps;
    for (std::size_t t = 0; t < steps; ++t)
      side[layout_->bid_row + t] += all(first_stage_change[t]);
    for (std::size_t t = 0; t <= steps; ++t)
      side[limits_->profit_row] -= profit_[t] * all(first_stage_change[t]);
    const double* change = &first_stage_change[steps + 1];
    for (const LimitLayout::Column& column : limits_->columns) {
      for (const WindowLp::Entry& entry : column.entries)
        side[entry.row] -= all(entry.value * *change);
      ++change;
    }
    solve_all(side.begin(), work.scratch.begin(), work);
    std::copy_n(work.scratch.begin(), side.size(), side.begin());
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

  void add_border_to_schur(std::size_t j, const Workspace& work) const {
    const std::size_t order = layout_->steps + 1;
    Lanes* const push = work.scratch.begin();
    std::fill_n(push, order, zero());
    add_bids_push(&borders_->w[j * rows_], push);
    Lanes* sum = work.bids_are_fixed ? work.schur.end() - 1 : work.schur.begin();
    for (std::size_t i = work.bids_are_fixed ? order - 1 : 0; i < order; ++i) {
      const Lanes scaled = push[i] * borders_->inverse_sigma[j];
      for (std::size_t k = i; k < order; ++k) *sum++ += scaled * push[k];
    }
  }

  /// Takes a change of a group's quantity off a vector over the reduced rows.
  HWY_INLINE void take(std::size_t g, Lanes quantity, Lanes* side) const {
    const LimitLayout::Group& group = limits_->groups[g];
    const Entries& mean = arcs_->eliminated(g).mean;
    side[group.first_row] -= quantity;
    side[group.second_row] -= mean.second * quantity;
    side[limits_->profit_row] -= mean.price * quantity;
    if (group.cycle_row) side[*group.cycle_row] -= mean.cycle * quantity;
  }

  /// Eliminates the groups' limits from the offers' columns.
  void reduce_offers(const Workspace& work) const {
    work.offer_columns.clear();
    for (std::size_t o = 0; o < limits_->columns.size(); ++o) {
      for (const WindowLp::Entry& entry : limits_->columns[o].entries) {
        if (entry.row < rows_) work.offer_columns[o * rows_ + entry.row] = all(entry.value);
      }
    }
    for (std::size_t g = 0; g < limits_->groups.size(); ++g) {
      const LimitLayout::Group& group = limits_->groups[g];
      for (std::size_t a = 0; a < group.offers.size(); ++a) {
        Lanes pull = zero();
        for (std::size_t i = 0; i < group.slacks.count; ++i)
          pull += all(group.terms(i, a)) * arcs_->inverse_scaling(group.slacks.first + i);
        take(g, arcs_->eliminated(g).scaling * pull, &work.offer_columns[group.offers[a] * rows_]);
      }
      add_group_to_schur(g, work);
    }
  }

  /// Each limit acts on the offers by itself, and each pair of limits by its difference.
  HWY_INLINE void add_group_to_schur(std::size_t g, const Workspace& work) const {
    const LimitLayout::Group& group = limits_->groups[g];
    const auto add_square = [&](Lanes weight, auto term) HWY_ATTR {
      for (std::size_t a = 0; a < group.offers.size(); ++a) {
        if (term(a) == 0) continue;
        Lanes* const row =
            &work.offer_schur[group.offers[a] * work.first_stage_side.size() + layout_->steps + 1];
        for (std::size_t b = 0; b <= a; ++b)
          row[group.offers[b]] += weight * all(term(a) * term(b));
      }
    };
    for (std::size_t i = 0; i < group.slacks.count; ++i) {
      const Lanes inverse = arcs_->inverse_scaling(group.slacks.first + i);
      add_square(arcs_->eliminated(g).share * inverse,
                 [&](std::size_t a) { return group.terms(i, a); });
      for (std::size_t j = 0; j < i; ++j) {
        add_square(
            arcs_->eliminated(g).scaling * inverse * arcs_->inverse_scaling(group.slacks.first + j),
            [&](std::size_t a) { return group.terms(i, a) - group.terms(j, a); });
      }
    }
  }

  /// Sets `dy` to the inverse of the whole system times `side`.
  void solve_all(const Lanes* side, Lanes* dy, const Workspace& work) const {
    const auto signed_side = [&](std::size_t i) HWY_ATTR {
      return all(limits_->slacks[i].sign) * side[limits_->row_of(i)];
    };
    std::copy_n(side, rows_, work.reduced.begin());
    for (std::size_t g = 0; g < limits_->groups.size(); ++g) {
      const StepRange slacks = limits_->groups[g].slacks;
      Lanes pull = zero();
      for (std::size_t i = slacks.first; i < slacks.end(); ++i)
        pull += signed_side(i) * arcs_->inverse_scaling(i);
      take(g, arcs_->eliminated(g).scaling * pull, work.reduced.begin());
    }
    solve(work.reduced.begin(), dy, limits_->cycles);
    for (std::size_t g = 0; g < limits_->groups.size(); ++g) {
      const LimitLayout::Group& group = limits_->groups[g];
      const auto& [scaling, share, mean] = arcs_->eliminated(g);
      const Lanes push = dy[group.first_row] + mean.second * dy[group.second_row] +
                         mean.price * dy[limits_->profit_row] +
                         mean.cycle * dy[group.cycle_row.value_or(limits_->profit_row)];
      for (std::size_t i = group.slacks.first; i < group.slacks.end(); ++i) {
        Lanes others = hn::Neg(push);
        for (std::size_t j = group.slacks.first; j < group.slacks.end(); ++j)
          others += (signed_side(i) - signed_side(j)) * arcs_->inverse_scaling(j);
        dy[limits_->row_of(i)] = all(limits_->slacks[i].sign) * arcs_->inverse_scaling(i) *
                                 (share * signed_side(i) + scaling * others);
      }
    }
  }

  const Layout* layout_;
  const LimitLayout* limits_;
  std::size_t rows_;  ///< The reduced ones.
  const ScenarioSystem* system_;
  const LimitedArcs* arcs_;
  const Borders* borders_;
  const Lanes* profit_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
