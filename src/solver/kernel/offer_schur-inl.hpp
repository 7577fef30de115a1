// The offers' rows of the first stage's Schur complement, B' M^-1 B.
//
// Eliminating the groups' limits leaves each offer a short column c, in the rows of its block. Its
// row has three parts: c' N^-1 from the band, a product of pushes from each border, and what the
// limits put on the offers directly.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// Adds one group of scenarios to `Workspace::offer_schur`.
class OfferSchur {
 public:
  /// Works out the reduced columns.
  OfferSchur(const Layout& layout, const LimitedArcs& arcs, const Workspace& work)
      : layout_(&layout),
        limits_(&layout.limits),
        work_(&work),
        entries_(work.offer_entries.begin()) {
    Lanes* const entries = entries_;
    for (std::size_t i = 0; i < work.offer_entries.size(); ++i)
      entries[i] = all(limits_->entry_values[i]);
    for (const LimitLayout::Share& share : limits_->shares) {
      const LimitLayout::Group& group = limits_->groups[share.group];
      const Eliminated& left = arcs.eliminated(share.group);
      Lanes pull = zero();
      for (std::size_t i = group.slacks.first; const double term : group.terms.row(share.offer))
        pull += all(term) * arcs.inverse_scaling(i++);
      const Lanes quantity = left.scaling * pull;
      entries[share.first] -= quantity;
      entries[share.second] -= left.mean.second * quantity;
      entries[share.price] -= left.mean.price * quantity;
      if (group.cycle_row) entries[share.cycle] -= left.mean.cycle * quantity;
    }
  }

  void add_band(const GatedBand& band) const {
    const std::span<const std::size_t> offers = limits_->columns_by_time;
    Lanes* const sides = work_->offer_sides.begin();
    for (std::size_t first = 0; first < offers.size(); first += offers_per_solve) {
      const auto together =
          offers.subspan(first, std::min(offers_per_solve, offers.size() - first));
      work_->offer_sides.clear();
      for (std::size_t n = 0; n < together.size(); ++n) {
        const LimitLayout::Column& column = limits_->columns[together[n]];
        for (std::size_t i = column.reduced.first; i < column.reduced.first + column.in_band; ++i)
          sides[limits_->entry_rows[i] * offers_per_solve + n] = entries_[i];
      }
      band.solve<offers_per_solve>(sides, sides, limits_->columns[together[0]].first_step);
      add_solutions(together, offers.first(first + together.size()));
    }
  }

  /// For the profit row, whose push on the bids and the threshold is e.
  void add_profit_border(const ScenarioSystem& system) const {
    Lanes* const push = work_->scratch.begin();
    std::copy_n(system.e(), layout_->steps + 1, push);
    for (Lanes* own = push + layout_->steps + 1; const auto& column : limits_->columns)
      *own++ = entries_[column.reduced.first + column.in_band] - in_band<1>(column, system.q())[0];
    add_square(push, system.inverse_sigma());
  }

  /// For a cycle row with the vector `w`, up to its `own` row. `push` holds the bids' and the
  /// threshold's part, and has room for the offers'.
  void add_cycle_border(const Lanes* w, std::size_t own, Lanes inverse_sigma, Lanes* push) const {
    for (Lanes* sum = push + layout_->steps + 1; const auto& column : limits_->columns) {
      *sum = in_band<1>(column, w)[0];
      for (std::size_t i = column.reduced.first + column.in_band; i < column.reduced.end(); ++i) {
        if (limits_->entry_rows[i] <= own) *sum += w[limits_->entry_rows[i]] * entries_[i];
      }
      ++sum;
    }
    add_square(push, inverse_sigma);
  }

  /// The limits' own part, once all scenarios have added their weights.
  static void add_limits(const Layout& layout, const Workspace& work) {
    const std::size_t stride = work.first_stage_side.size();
    for (const Lanes* weight = work.limit_weights.begin();
         const auto& terms : layout.limits.squares) {
      for (std::size_t a = 0; a < terms.size(); ++a) {
        Lanes* const row = &work.offer_schur[terms[a].offer * stride + layout.steps + 1];
        for (std::size_t b = 0; b <= a; ++b)
          row[terms[b].offer] += *weight * all(terms[a].value * terms[b].value);
      }
      ++weight;
    }
  }

 private:
  [[nodiscard]] Lanes* row_of(std::size_t offer) const {
    return &work_->offer_schur[offer * work_->first_stage_side.size()];
  }

  /// The products with so many vectors over the rows of the band.
  template <std::size_t sides>
  HWY_INLINE std::array<Lanes, sides> in_band(const LimitLayout::Column& column,
                                              const Lanes* values) const {
    const std::size_t* const rows = limits_->entry_rows.data();
    auto sums = zero_per_store<sides>(Constant<1>());
    for (std::size_t i = column.reduced.first, end = i + column.in_band; i < end; ++i) {
      DERFOLIO_UNROLL
      for (std::size_t n = 0; n < sides; ++n) sums[n] += values[rows[i] * sides + n] * entries_[i];
    }
    return sums;
  }

  /// The sides hold N^-1 c for the offers `together`, which are the last of `so_far`.
  HWY_INLINE void add_solutions(std::span<const std::size_t> together,
                                std::span<const std::size_t> so_far) const {
    const Lanes* const solved = work_->offer_sides.begin();
    const std::size_t steps = layout_->steps;
    for (std::size_t n = 0; n < together.size(); ++n) {
      Lanes* const row = row_of(together[n]);
      const Lanes* const at_bids = solved + layout_->bid_row * offers_per_solve + n;
      for (std::size_t t = 0; t < steps; ++t) row[t] -= at_bids[t * offers_per_solve];
    }
    const std::size_t earlier = so_far.size() - together.size();
    for (std::size_t m = 0; m < so_far.size(); ++m) {
      const auto sums = in_band<offers_per_solve>(limits_->columns[so_far[m]], solved);
      for (std::size_t n = std::max(m, earlier) - earlier; n < together.size(); ++n) {
        const auto [low, high] = std::minmax(so_far[m], together[n]);
        row_of(high)[steps + 1 + low] += sums[n];
      }
    }
  }

  HWY_INLINE void add_square(const Lanes* push, Lanes scale) const {
    for (std::size_t o = 0; o < limits_->columns.size(); ++o) {
      const std::size_t own = layout_->steps + 1 + o;
      const Lanes scaled = push[own] * scale;
      Lanes* const row = row_of(o);
      for (std::size_t i = 0; i <= own; ++i) row[i] += scaled * push[i];
    }
  }

  const Layout* layout_;
  const LimitLayout* limits_;
  const Workspace* work_;
  Lanes* entries_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
