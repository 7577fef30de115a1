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
namespace derfolio::kernel::HWY_NAMESPACE {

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
  HWY_INLINE void sweep(SweepRows at, const double* offers_mw, Visit visit) const {
    if constexpr (fill != Fill::nothing) take_offers(at.side, offers_mw);
    if constexpr (fill == Fill::side_and_matrix)
      std::fill_n(at.cycle_borders, layout_->cycles * layout_->reduced_rows(), zero());
    for (std::size_t i = 0; i < layout_->cycles; ++i) {
      [[maybe_unused]] const Effect effect = visit_slack<fill>(at, i, visit);
      if constexpr (fill == Fill::side_and_matrix)
        cycle_border(at, layout_->row_of(i))[layout_->row_of(i)] = effect.scaling;
    }
    for (std::size_t g = 0; g < eliminated_.size(); ++g) sweep_group<fill>(at, g, visit);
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

  static constexpr double tiny = 1e-100;

  HWY_INLINE void take_offers(Lanes* side, const double* offers_mw) const {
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

  template <Fill fill>
  HWY_INLINE void sweep_group(SweepRows at, std::size_t g, auto& visit) const {
    const LimitLayout::Group& group = layout_->groups[g];
    const std::size_t profit_row = layout_->profit_row;
    const std::size_t cycle_row = group.cycle_row.value_or(profit_row);
    Lanes push = at.duals[group.first_row];
    for (std::size_t i = group.slacks.first; i < group.slacks.end(); ++i)
      push += all(layout_->slacks[i].sign) * at.duals[layout_->row_of(i)];

    Lanes quantity = zero();
    std::array<Lanes, 2> scalings{zero(), zero()};
    for (std::size_t k = 0; k < group.arcs.count; ++k) {
      Arc& arc = arcs_[group.arcs.first + k];
      const Entries own = entries_of(group.arcs.first + k);
      const Lanes gain = push + own.second * at.duals[group.second_row] +
                         own.price * at.duals[profit_row] + own.cycle * at.duals[cycle_row];
      const Effect effect = visit(arc, arc.quantity * gain).times(arc.quantity);
      if constexpr (fill != Fill::nothing) {
        quantity += effect.value;
        at.side[group.second_row] -= own.second * effect.value;
        at.side[profit_row] -= own.price * effect.value;
        at.side[cycle_row] -= own.cycle * effect.value;
        scalings[k] = effect.scaling;
      }
    }
    if constexpr (fill != Fill::nothing) at.side[group.first_row] -= quantity;
    Lanes stiffness = zero();
    for (std::size_t i = group.slacks.first; i < group.slacks.end(); ++i) {
      [[maybe_unused]] const Effect effect = visit_slack<fill>(at, i, visit);
      if constexpr (fill != Fill::nothing)
        at.side[layout_->row_of(i)] -= all(layout_->slacks[i].sign) * quantity;
      if constexpr (fill == Fill::side_and_matrix)
        stiffness += slacks_[i].inverse_scaling = all(1) / (effect.scaling + all(tiny));
    }
    if constexpr (fill == Fill::side_and_matrix) eliminate(at, g, scalings, stiffness);
  }

  [[nodiscard]] HWY_INLINE Entries entries_of(std::size_t arc) const {
    const LimitLayout::Arc& own = layout_->arcs[arc];
    return {all(own.second), all(own.price), all(own.cycle)};
  }

  HWY_INLINE void eliminate(SweepRows at, std::size_t g, const std::array<Lanes, 2>& scalings,
                            Lanes stiffness) const {
    const LimitLayout::Group& group = layout_->groups[g];
    Eliminated& left = eliminated_[g];
    const Lanes scaling = scalings[0] + scalings[1];
    left.share = all(1) / (all(1) + scaling * stiffness);
    left.scaling = scaling * left.share;
    left.mean =
        group.arcs.count > 0 ? entries_of(group.arcs.first) : Entries{zero(), zero(), zero()};
    if (group.arcs.count == 0) return;
    if (group.arcs.count == 2) {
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

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
