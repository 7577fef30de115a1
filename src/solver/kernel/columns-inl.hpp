// The arcs of as many scenarios as a vector has lanes, and the one loop that visits them.
//
// Each arc is scaled to run from 0 to 1, so one that is closed in some lanes needs no mask: its
// column is zero there. Nor does the last group. It is filled with copies of the last scenario,
// which share that scenario's probability, and so the program stays the same.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// The scenarios in the lanes of one group.
struct LaneScenarios {
  std::size_t first;
  std::size_t count;  ///< Of the whole window.

  [[nodiscard]] std::size_t operator[](std::size_t lane) const {
    return std::min(first + lane, count - 1);
  }
  [[nodiscard]] HWY_INLINE Lanes load(std::span<const double> by_scenario) const {
    if (first + width <= count) return DERFOLIO_PRECISION::load(&by_scenario[first]);
    return pack([&](std::size_t lane) { return by_scenario[(*this)[lane]]; });
  }
  HWY_INLINE void store(Lanes lanes, std::span<double> by_scenario) const {
    const Scalars values = unpack(lanes);
    if (first + width > count)
      return void(std::copy_n(values.begin(), count - first, &by_scenario[first]));
    for (std::size_t lane = 0; lane < width; ++lane) by_scenario[first + lane] = values[lane];
  }
  /// How many lanes hold each lane's scenario.
  [[nodiscard]] Lanes copies() const {
    return pack([&](std::size_t lane) {
      return static_cast<double>(first + lane + 1 < count ? 1 : first + width + 1 - count);
    });
  }
};

/// What a sweep adds up from the variables' effects.
enum class Fill { nothing, side, side_and_matrix };

/// Where a sweep reads and writes. Each is a vector over the rows, or a matrix.
struct SweepRows {
  const Lanes* duals = nullptr;
  Lanes* side = nullptr;  ///< All but its level rows must hold their right sides.
  Band::Row* rows = nullptr;
  Lanes* border = nullptr;
  Lanes* cycle_borders = nullptr;  ///< For each cycle row, its entries in the rows up to itself.
  Lanes* limit_weights = nullptr;
};

/// The variables of one group's arcs.
class Columns {
 public:
  Columns(const WindowLp& lp, const Layout& layout, LaneScenarios scenarios)
      : layout_(&layout),
        segments_(layout.segments.size()),
        flows_(layout.flows.size()),
        levels_(layout.store_steps.size()),
        ends_(layout.ends.size()),
        exchanges_(layout.exchanges.size()) {
    const auto entry = [&](std::size_t arc) HWY_ATTR { return all(lp.arcs()[arc].first.value); };
    for (std::size_t i = 0; i < segments_.size(); ++i) {
      const std::size_t arc = layout.segments[i];
      segments_[i].power = scenarios.load(lp.capacities(arc)) * entry(arc);
      segments_[i].price = scenarios.load(lp.profits(arc)) / entry(arc);
    }
    for (std::size_t i = 0; i < flows_.size(); ++i) {
      const std::size_t arc = layout.flows[i].arc;
      flows_[i].power = scenarios.load(lp.capacities(arc)) * entry(arc);
    }
    for (std::size_t t = 0; t < exchanges_.size(); ++t)
      exchanges_[t].power = scenarios.load(lp.capacities(layout.exchanges[t]));
  }

  /// Calls `visit(variable, push)`, with the variable's column times the duals as its push, and
  /// takes the `Effect` that comes back off the side.
  template <Fill fill, class Visit>
  HWY_INLINE void sweep(SweepRows at, Visit visit) const {
    const std::size_t profit_row = layout_->rows;
    const Lanes weight = at.duals[profit_row];
    Sums profit{};
    sweep_segments<fill>(at, weight, visit, profit);
    sweep_stores<fill>(at, weight, visit, profit);
    sweep_ends<fill>(at, weight, visit, profit);
    sweep_exchanges<fill>(at, visit);
    if constexpr (fill != Fill::nothing) at.side[profit_row] -= profit.value;
    if constexpr (fill == Fill::side_and_matrix) at.border[profit_row] = profit.diagonal;
  }

  /// Sets the flows of these scenarios, by arc.
  void read(const WindowLp& lp, LaneScenarios scenarios, Matrix& flows) const {
    const auto put = [&](std::size_t arc, const Variable& variable) HWY_ATTR {
      scenarios.store(variable.x * scenarios.load(lp.capacities(arc)), flows.row(arc));
    };
    for (std::size_t i = 0; i < segments_.size(); ++i) put(layout_->segments[i], segments_[i]);
    for (std::size_t i = 0; i < flows_.size(); ++i) put(layout_->flows[i].arc, flows_[i]);
    for (std::size_t t = 0; t < exchanges_.size(); ++t) put(layout_->exchanges[t], exchanges_[t]);
    for (std::size_t i = 0; i < ends_.size(); ++i) put(layout_->ends[i].arc, ends_[i]);
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      if (const auto arc = layout_->store_steps[i].level_arc) put(*arc, levels_[i]);
    }
  }

 private:
  /// An arc into a balance.
  struct Flow : Variable {
    Lanes power;  ///< Into the balance, at full capacity.
  };
  /// An arc that has no other row, and whose price differs by scenario.
  struct Segment : Flow {
    Lanes price;  ///< EUR per MW into the balance.
  };
  /// What the arcs add to one row.
  struct Sums {
    Lanes value, diagonal, border;

    HWY_INLINE void add(Effect effect, Lanes price) {
      value += effect.value;
      diagonal += effect.scaling;
      border += effect.scaling * price;
    }
  };

  template <Fill fill>
  HWY_INLINE void sweep_segments(SweepRows at, Lanes weight, auto& visit, Sums& profit) const {
    const std::size_t steps = layout_->steps;
    std::size_t next = 0;
    for (std::size_t i = 0, count = layout_->segments_end.size(); i < count; ++i) {
      const std::size_t t = i < steps ? i : layout_->bid_row + i - steps;
      const Lanes dual = at.duals[t];
      Sums balance{};
      for (const std::size_t end = layout_->segments_end[i]; next < end; ++next) {
        Segment& arc = segments_[next];
        const Lanes power = arc.power;
        const Lanes price = arc.price;
        const Effect effect = visit(arc, power * (dual + price * weight)).times(power);
        balance.add(effect, price);
        profit.add(effect.times(price), zero());
      }
      if constexpr (fill != Fill::nothing) at.side[t] -= balance.value;
      if constexpr (fill == Fill::side_and_matrix) {
        at.rows[t].diagonal = balance.diagonal;
        at.border[t] = balance.border;
      }
    }
  }

  /// Must follow the stores, whose last level rows it adds to.
  template <Fill fill>
  HWY_INLINE void sweep_ends(SweepRows at, Lanes weight, auto& visit, Sums& profit) const {
    for (std::size_t k = 0; k < ends_.size(); ++k) {
      const std::size_t i = layout_->ends[k].row;
      const Lanes room = all(layout_->ends[k].room_mwh);
      const Lanes price = all(layout_->ends[k].price);
      const Effect effect = visit(ends_[k], room * (at.duals[i] + price * weight)).times(room);
      profit.add(effect.times(price), zero());
      if constexpr (fill != Fill::nothing) at.side[i] -= effect.value;
      if constexpr (fill == Fill::side_and_matrix) {
        at.rows[i].diagonal += effect.scaling;
        at.border[i] += effect.scaling * price;
      }
    }
  }

  /// Out of a balance, and into its market row.
  template <Fill fill>
  HWY_INLINE void sweep_exchanges(SweepRows at, auto& visit) const {
    for (std::size_t i = 0; i < exchanges_.size(); ++i) {
      const std::size_t t = layout_->exchange_steps[i];
      const std::size_t market = layout_->bid_row + t;
      const Lanes power = exchanges_[i].power;
      [[maybe_unused]] const Effect effect =
          visit(exchanges_[i], power * (at.duals[market] - at.duals[t])).times(power);
      if constexpr (fill != Fill::nothing) {
        at.side[t] += effect.value;
        at.side[market] -= effect.value;
      }
      if constexpr (fill == Fill::side_and_matrix) at.rows[market].to_balance = effect.scaling;
    }
  }

  /// Store by store, so that what a level hands to the next step stays in registers.
  template <Fill fill>
  HWY_INLINE void sweep_stores(SweepRows at, Lanes weight, auto& visit, Sums& profit) const {
    const std::size_t steps = layout_->steps;
    const std::size_t stores = layout_->stores;
    std::size_t next = 0;
    const Layout::StoreStep* step = layout_->store_steps.data();
    Variable* level = levels_.begin();
    for (std::size_t k = 0; k < stores; ++k) {
      Effect kept{};
      for (std::size_t t = 0, i = steps + k; t < steps; ++t, i += stores, ++step, ++level) {
        Sums balance{};
        Sums row{.value = kept.value, .diagonal = kept.scaling};
        Lanes to_balance = zero();
        for (const std::size_t end = step->flows_end; next < end; ++next) {
          const Lanes power = flows_[next].power;
          const Lanes energy = all(layout_->flows[next].energy);
          const Lanes price = all(layout_->flows[next].price);
          const Lanes gain = at.duals[t] + energy * at.duals[i] + price * weight;
          const Effect effect = visit(flows_[next], power * gain).times(power);
          balance.add(effect, price);
          profit.add(effect.times(price), zero());
          row.value += energy * effect.value;
          row.diagonal += energy * effect.scaling * energy;
          row.border += energy * effect.scaling * price;
          to_balance += energy * effect.scaling;
        }
        Effect stored{};
        const Lanes keep = all(-step->keep);
        if (step->level_arc) {
          const Lanes room = all(step->room_mwh);
          stored = visit(*level, room * (at.duals[i] + keep * at.duals[i + stores])).times(room);
        }
        kept = stored.times(keep);
        if constexpr (fill != Fill::nothing) {
          at.side[t] -= balance.value;
          at.side[i] = all(step->right_side) - row.value - stored.value;
        }
        if constexpr (fill == Fill::side_and_matrix) {
          at.rows[t].diagonal += balance.diagonal;
          at.border[t] += balance.border;
          at.rows[i] = {row.diagonal + stored.scaling, to_balance, stored.scaling * keep};
          at.border[i] = row.border;
        }
      }
    }
  }

  const Layout* layout_;
  Buffer<Segment> segments_;
  Buffer<Flow> flows_;
  Buffer<Variable> levels_;
  Buffer<Variable> ends_;
  Buffer<Flow> exchanges_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
