// The normal equations of one scenario per lane, and their share of the first stage's.
//
// The dense profit row is a border of the band N:
//
//     M = | N   m     |    with q = N^-1 m and the pivot sigma = gamma - m'q.
//         | m'  gamma |
//
// The bids enter the balances with -1. Bids and threshold enter the profit row with f. With
// e = f + q on the balance rows, the scenario adds to the first stage's Schur complement
//
//     (N^-1 on the balance rows) + e e' / sigma.
//
// A vector over the rows holds the balances, the level rows, any market rows, and last the profit
// row. Where there are market rows, the bids enter those in place of the balances.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

inline constexpr std::size_t offers_per_solve = 3;

/// Working memory that the groups of scenarios use in turn, so that it stays in the cache.
struct Workspace {
  explicit Workspace(const Layout& layout)
      : rows(layout.rows),
        border(rows.size() + 1),
        scratch(layout.all_rows() + layout.limits.columns.size() +
                Band::scratch_size(layout.steps, layout.stores)),
        schur((layout.steps + 1) * (layout.steps + 2) / 2),
        first_stage_side(layout.steps + 1 + layout.limits.columns.size()),
        offer_schur(layout.limits.columns.size() * first_stage_side.size()),
        cycle_borders(layout.limits.cycles * layout.limits.reduced_rows()),
        offer_entries(layout.limits.entry_rows.size()),
        offer_sides(layout.limits.columns.empty() ? 0 : layout.rows * offers_per_solve),
        limit_weights(layout.limits.squares.size()),
        reduced(layout.limits.reduced_rows()) {}

  Buffer<Band::Row> rows;
  Buffer<Lanes> border;  ///< m, then gamma
  Buffer<Lanes> scratch;
  Buffer<Lanes> schur;  ///< The upper triangle, packed by rows. Its lanes are yet to be added up.
  Buffer<Lanes> first_stage_side;
  Buffer<Lanes>
      offer_schur;  ///< For each offer, its row of the Schur complement up to the diagonal.
  Buffer<Lanes> cycle_borders;
  Buffer<Lanes> offer_entries;  ///< In the rows of `LimitLayout::entry_rows`.
  Buffer<Lanes> offer_sides;
  Buffer<Lanes> limit_weights;  ///< Of `LimitLayout::squares`, added up over the scenarios.
  Buffer<Lanes> reduced;        ///< A right side without the groups' limits.
  bool bids_are_fixed = false;  ///< Then N^-1 has no part in the first stage.
};

/// Solves the normal equations of one scenario per lane, and adds their share to the first stage's
/// Schur complement.
class ScenarioSystem {
 public:
  explicit ScenarioSystem(const Layout& layout)
      : steps_(layout.steps),
        bid_row_(layout.bid_row),
        band_(layout),
        q_(layout.rows),
        e_(steps_ + 2) {}

  /// Factors the rows and the border of the workspace. `first_stage_profit` is f.
  void factor(const Workspace& work, const Buffer<Lanes>& first_stage_profit, Regularisation lift) {
    band_.factor(work.rows.begin(), lift);
    band_.solve(work.border.begin(), q_.begin());
    const Lanes gamma = work.border[q_.size()];
    inverse_sigma() =
        all(1) / (hn::Abs(gamma - times_q(work.border.begin())) + gamma * all(lift.share));
    for (std::size_t t = 0; t < steps_; ++t) e_[t] = first_stage_profit[t] + q_[bid_row_ + t];
    e_[steps_] = first_stage_profit[steps_];
  }

  void add_to_schur(const Workspace& work) const {
    *(work.schur.end() - 1) += e_[steps_] * e_[steps_] * inverse_sigma();
    if (work.bids_are_fixed) return;
    band_.add_inverse(e_.begin(), inverse_sigma(), work.schur, work.scratch.begin());
  }

  /// Adds this scenario's share to the first stage's right side. Leaves in the profit row of `side`
  /// the change of its dual if the first stage stood still.
  void reduce(const Buffer<Lanes>& side, const Workspace& work) const {
    const Lanes change = side[q_.size()] =
        (side[q_.size()] - times_q(side.begin())) * inverse_sigma();
    work.first_stage_side[steps_] += e_[steps_] * change;
    if (work.bids_are_fixed) return;
    band_.solve(side.begin(), work.scratch.begin());
    for (std::size_t t = 0; t < steps_; ++t) {
      work.first_stage_side[t] += e_[t] * change - work.scratch[bid_row_ + t];
    }
  }

  /// Turns what `reduce` left into dy, given the change of the first stage.
  void expand(const Buffer<Real>& first_stage_change, const Buffer<Lanes>& side) const {
    Lanes profit = zero();
    for (std::size_t t = 0; t <= steps_; ++t) profit += e_[t] * all(first_stage_change[t]);
    for (std::size_t t = 0; t < steps_; ++t) side[bid_row_ + t] += all(first_stage_change[t]);
    const Lanes change = side[q_.size()] -= profit * inverse_sigma();
    band_.solve(side.begin(), side.begin());
    Lanes* row = side.begin();
    for (const Lanes& q : q_) *row++ -= q * change;
  }

  /// Sets `result` to M^-1 `side`.
  void solve(const Lanes* side, Lanes* result) const {
    const Lanes profit = (side[q_.size()] - times_q(side)) * inverse_sigma();
    band_.solve(side, result);
    for (const Lanes& q : q_) *result++ -= q * profit;
    *result = profit;
  }

  [[nodiscard]] const GatedBand& band() const { return band_; }
  [[nodiscard]] const Lanes* q() const { return q_.begin(); }
  [[nodiscard]] const Lanes* e() const { return e_.begin(); }
  [[nodiscard]] Lanes& inverse_sigma() const { return e_[steps_ + 1]; }

 private:
  [[nodiscard]] Lanes times_q(const Lanes* values) const {
    Lanes product = zero();
    for (std::size_t i = 0; i < q_.size(); ++i) product += q_[i] * values[i];
    return product;
  }

  std::size_t steps_;
  std::size_t bid_row_;
  GatedBand band_;
  Buffer<Lanes> q_;
  Buffer<Lanes> e_;  ///< Then 1 / sigma.
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
