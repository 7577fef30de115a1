// The arcs that limits bind, and the limits' slacks.
//
// A group's limits all read  sign q + offers + slack = bound,  for one quantity q. If q has the
// scaling D and the slacks S[i], eliminating those rows leaves q with
//
//     D' = D / (1 + D G),    G = sum of 1 / S[i].
//
// So the band keeps its shape. Two arcs are split into their sum q, which has the mean of their
// columns, and their difference, which no limit sees. No formula here subtracts large numbers.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// A column's entries in its group's second row, the profit row and the cycle row.
struct Entries {
  Lanes second, price, cycle;
};

/// What eliminating a group's limits leaves for the solves.
struct Eliminated {
  Lanes scaling;  ///< D'
  Lanes share;    ///< D' / D
  Entries mean;
};

/// Calls `work` with a group's numbers of arcs and slacks, as constants for the usual groups: a
/// store's power or level between two limits.
template <class Work>
HWY_INLINE void with_group_size(const LimitLayout::Group& group, Work work) {
  if (group.slacks.count == 2 && group.arcs.count == 2) return work(Constant<2>(), Constant<2>());
  if (group.slacks.count == 2 && group.arcs.count == 1) return work(Constant<1>(), Constant<2>());
  work(group.arcs.count, group.slacks.count);
}

/// The variables of one group of scenarios that `Columns` leaves out.
class LimitedArcs {
 public:
  LimitedArcs(const WindowLp& lp, const LimitLayout& layout, LaneScenarios scenarios)
      : layout_(&layout),
        arcs_(layout.arcs.size()),
        slacks_(layout.slacks.size()),
        eliminated_(layout.groups.size()) {
    for (std::size_t i = 0; i < arcs_.size(); ++i)
      arcs_[i].quantity =
          scenarios.load(lp.capacities(layout.arcs[i].index)) * all(layout.arcs[i].quantity);
  }

  /// As `Columns::sweep`, which it must follow. It also takes the offers off the side.
  template <Fill fill, class Visit>
  HWY_INLINE void sweep(SweepRows at, const Real* offers_mw, Visit visit) const {
    if constexpr (fill != Fill::nothing) take_offers(at.side, offers_mw);
    if constexpr (fill == Fill::side_and_matrix)
      std::fill_n(at.cycle_borders, layout_->cycles * layout_->reduced_rows(), zero());
    for (std::size_t i = 0; i < layout_->cycles; ++i) {
      [[maybe_unused]] const Effect effect = visit_slack<fill>(at, i, visit);
      if constexpr (fill == Fill::side_and_matrix)
        cycle_border(at, layout_->row_of(i))[layout_->row_of(i)] = effect.scaling;
    }
    Lanes profit = zero();
    for (std::size_t g = 0; g < eliminated_.size(); ++g) {
      with_group_size(layout_->groups[g], [&](auto arcs, auto slacks) DERFOLIO_INLINE_LAMBDA {
        profit += sweep_group<fill>(at, g, arcs, slacks, visit);
      });
    }
    if constexpr (fill != Fill::nothing) at.side[layout_->profit_row] -= profit;
  }

  /// Takes what the groups' limits have in `side` off the `reduced` rows.
  void eliminate_limits(const Lanes* side, Lanes* reduced) const {
    Lanes profit = zero();
    for (const Eliminated* left = eliminated_.begin(); const auto& group : layout_->groups) {
      const Slack* const slacks = &slacks_[group.slacks.first];
      const Lanes* const sides = side + layout_->row_of(group.slacks.first);
      Lanes pull = zero();
      with_group_size(group, [&](auto /*arcs*/, auto count) DERFOLIO_INLINE_LAMBDA {
        for (std::size_t i = 0; i < count; ++i)
          pull += sign(group, i) * sides[i] * slacks[i].inverse_scaling;
      });
      const Lanes quantity = left->scaling * pull;
      reduced[group.first_row] -= quantity;
      reduced[group.second_row] -= left->mean.second * quantity;
      profit += left->mean.price * quantity;
      if (group.cycle_row) reduced[*group.cycle_row] -= left->mean.cycle * quantity;
      ++left;
    }
    reduced[layout_->profit_row] -= profit;
  }

  /// Completes `dy`, which holds the reduced rows. It may be `side`.
  void solve_limits(const Lanes* side, Lanes* dy) const {
    const Lanes weight = dy[layout_->profit_row];
    for (const Eliminated* left = eliminated_.begin(); const auto& group : layout_->groups) {
      const Slack* const slacks = &slacks_[group.slacks.first];
      const std::size_t row = layout_->row_of(group.slacks.first);
      Lanes push = dy[group.first_row] + left->mean.second * dy[group.second_row] +
                   left->mean.price * weight;
      if (group.cycle_row) push += left->mean.cycle * dy[*group.cycle_row];
      with_group_size(group, [&](auto /*arcs*/, auto count) DERFOLIO_INLINE_LAMBDA {
        std::array<Lanes, LimitLayout::most_slacks> sides;
        for (std::size_t i = 0; i < count; ++i) sides[i] = sign(group, i) * side[row + i];
        for (std::size_t i = 0; i < count; ++i) {
          Lanes others = hn::Neg(push);
          for (std::size_t j = 0; j < count; ++j) {
            if (j != i) others += (sides[i] - sides[j]) * slacks[j].inverse_scaling;
          }
          dy[row + i] = sign(group, i) * slacks[i].inverse_scaling *
                        (left->share * sides[i] + left->scaling * others);
        }
      });
      ++left;
    }
  }

  void read(const WindowLp& lp, LaneScenarios scenarios, Matrix& flows) const {
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      const std::size_t arc = layout_->arcs[i].index;
      scenarios.store(arcs_[i].x * scenarios.load(lp.capacities(arc)), flows.row(arc));
    }
  }

  // As the last sweep with a matrix has left them.
  [[nodiscard]] const Eliminated& eliminated(std::size_t group) const { return eliminated_[group]; }
  [[nodiscard]] Lanes inverse_scaling(std::size_t slack) const {
    return slacks_[slack].inverse_scaling;
  }

 private:
  /// An arc of a group.
  struct Arc : Variable {
    Lanes quantity;  ///< At full capacity.
  };
  /// The slack of a limit.
  struct Slack : Variable {
    Lanes inverse_scaling;
  };

  static constexpr double tiny = is_single ? 1e-25 : 1e-100;

  HWY_INLINE void take_offers(Lanes* side, const Real* offers_mw) const {
    for (std::size_t i = 0; i < slacks_.size(); ++i)
      side[layout_->row_of(i)] = all(layout_->slacks[i].bound);
    for (const LimitLayout::Column& column : layout_->columns) {
      const double mw = *offers_mw++;
      for (const WindowLp::Entry& entry : column.entries) side[entry.row] -= all(entry.value * mw);
    }
  }

  [[nodiscard]] HWY_INLINE Lanes* cycle_border(SweepRows at, std::size_t row) const {
    return at.cycle_borders + (row - layout_->row_of(0)) * layout_->reduced_rows();
  }

  template <Fill fill>
  HWY_INLINE Effect visit_slack(SweepRows at, std::size_t i, auto& visit) const {
    const std::size_t row = layout_->row_of(i);
    const Lanes capacity = all(layout_->slacks[i].capacity);
    const Effect effect = visit(slacks_[i], capacity * at.duals[row]).times(capacity);
    if constexpr (fill != Fill::nothing) at.side[row] -= effect.value;
    return effect;
  }

  [[nodiscard]] static HWY_INLINE Lanes sign(const LimitLayout::Group& group, std::size_t slack) {
    return all(group.signs[slack]);
  }

  /// Returns the arcs' part in the profit row.
  template <Fill fill>
  HWY_INLINE Lanes sweep_group(SweepRows at, std::size_t g, auto arcs, auto slacks,
                               auto& visit) const {
    const LimitLayout::Group& group = layout_->groups[g];
    const std::size_t limit_row = layout_->row_of(group.slacks.first);
    const Entries duals{at.duals[group.second_row], at.duals[layout_->profit_row],
                        group.cycle_row ? at.duals[*group.cycle_row] : zero()};
    Lanes push = at.duals[group.first_row];
    for (std::size_t i = 0; i < slacks; ++i) push += sign(group, i) * at.duals[limit_row + i];

    Lanes quantity = zero();
    Entries sums{zero(), zero(), zero()};
    std::array<Lanes, 2> scalings{zero(), zero()};
    for (std::size_t k = 0; k < arcs; ++k) {
      Arc& arc = arcs_[group.arcs.first + k];
      const Entries own = entries_of(group.arcs.first + k);
      const Lanes gain =
          push + own.second * duals.second + own.price * duals.price + own.cycle * duals.cycle;
      const Effect effect = visit(arc, arc.quantity * gain).times(arc.quantity);
      quantity += effect.value;
      sums = {sums.second + own.second * effect.value, sums.price + own.price * effect.value,
              sums.cycle + own.cycle * effect.value};
      scalings[k] = effect.scaling;
    }
    if constexpr (fill != Fill::nothing) {
      at.side[group.first_row] -= quantity;
      at.side[group.second_row] -= sums.second;
      if (group.cycle_row) at.side[*group.cycle_row] -= sums.cycle;
    }
    Lanes stiffness = zero();
    for (std::size_t i = 0; i < slacks; ++i) {
      [[maybe_unused]] const Effect effect = visit_slack<fill>(at, group.slacks.first + i, visit);
      if constexpr (fill != Fill::nothing) at.side[limit_row + i] -= sign(group, i) * quantity;
      if constexpr (fill == Fill::side_and_matrix)
        stiffness += slacks_[group.slacks.first + i].inverse_scaling =
            all(1) / (effect.scaling + all(tiny));
    }
    if constexpr (fill == Fill::side_and_matrix) {
      eliminate(at, g, arcs, scalings, stiffness);
      add_weights(at.limit_weights + group.first_square, g, slacks);
    }
    return sums.price;
  }

  /// Each limit acts on the offers by itself, and each pair of limits by its difference.
  HWY_INLINE void add_weights(Lanes* weights, std::size_t g, auto count) const {
    const Slack* const slacks = &slacks_[layout_->groups[g].slacks.first];
    const Eliminated& left = eliminated_[g];
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < i; ++j)
        *weights++ += left.scaling * slacks[i].inverse_scaling * slacks[j].inverse_scaling;
      *weights++ += left.share * slacks[i].inverse_scaling;
    }
  }

  [[nodiscard]] HWY_INLINE Entries entries_of(std::size_t arc) const {
    const LimitLayout::Arc& own = layout_->arcs[arc];
    return {all(own.second), all(own.price), all(own.cycle)};
  }

  HWY_INLINE void eliminate(SweepRows at, std::size_t g, auto arcs,
                            const std::array<Lanes, 2>& scalings, Lanes stiffness) const {
    const LimitLayout::Group& group = layout_->groups[g];
    Eliminated& left = eliminated_[g];
    const Lanes scaling = scalings[0] + scalings[1];
    left.share = all(1) / (all(1) + scaling * stiffness);
    left.scaling = scaling * left.share;
    left.mean = arcs > 0 ? entries_of(group.arcs.first) : Entries{zero(), zero(), zero()};
    if (arcs == 0) return;
    if (arcs == 2) {
      const Entries one = left.mean;
      const Entries other = entries_of(group.arcs.first + 1);
      const Entries apart{other.second - one.second, other.price - one.price,
                          other.cycle - one.cycle};
      const Lanes weight = scalings[1] / (scaling + all(tiny));
      left.mean = {one.second + weight * apart.second, one.price + weight * apart.price,
                   one.cycle + weight * apart.cycle};
      add_to_matrix(at, group, scalings[0] * weight, apart);
    }
    if (group.on == WindowLp::Limit::On::exchange) {
      at.rows[group.first_row].to_balance = left.scaling;
      return;
    }
    add_to_matrix(at, group, left.scaling, left.mean);
    at.rows[group.first_row].diagonal += left.scaling;
    at.border[group.first_row] += left.scaling * left.mean.price;
    const bool flows = group.on == WindowLp::Limit::On::power;
    (flows ? at.rows[group.second_row].to_balance : at.rows[group.first_row].to_next) +=
        left.scaling * left.mean.second;
    if (group.cycle_row)
      cycle_border(at, *group.cycle_row)[group.first_row] += left.scaling * left.mean.cycle;
  }

  /// Adds `scaling` times a column's square, but for the first row.
  HWY_INLINE void add_to_matrix(SweepRows at, const LimitLayout::Group& group, Lanes scaling,
                                const Entries& column) const {
    at.rows[group.second_row].diagonal += scaling * column.second * column.second;
    at.border[group.second_row] += scaling * column.second * column.price;
    at.border[layout_->profit_row] += scaling * column.price * column.price;
    if (!group.cycle_row) return;
    Lanes* const border = cycle_border(at, *group.cycle_row);
    border[group.second_row] += scaling * column.cycle * column.second;
    border[layout_->profit_row] += scaling * column.cycle * column.price;
    border[*group.cycle_row] += scaling * column.cycle * column.cycle;
  }

  const LimitLayout* layout_;
  Buffer<Arc> arcs_;
  Buffer<Slack> slacks_;
  Buffer<Eliminated> eliminated_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
