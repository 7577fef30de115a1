// The second stage of as many scenarios as a vector has lanes.
//
// A scenario's profit row reads profit = threshold + above - below, and the objective is
//
//     minimise  -threshold - sum of (least weight * above - most weight * below).
//
// So no arc has a cost, and the dual of the profit row is the scenario's weight.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// The objectives and residuals that test convergence, measured afresh from x and y.
struct Audit {
  double primal_cost = 0;
  double dual_cost = 0;
  double energy_residual = 0;
  double profit_residual = 0;
};

/// The second-stage variables and duals of one scenario per lane, and their part of each Newton
/// step.
class ScenarioGroup {
 public:
  ScenarioGroup(const WindowLp& lp, const Layout& layout, std::size_t first_scenario,
                double profit_span)
      : lp_(&lp),
        layout_(&layout),
        scenarios_{first_scenario, lp.problem().scenarios()},
        steps_(layout.steps),
        bid_row_(layout.bid_row),
        profit_row_(layout.rows),
        columns_(lp, layout, scenarios_),
        limited_arcs_(lp, layout.limits, scenarios_),
        system_(layout),
        borders_(layout.limits),
        tails_(2),
        first_stage_profit_(steps_ + 1),
        right_side_(steps_ + 1),
        site_side_(layout.gated ? steps_ : 0),
        y_(layout.all_rows()),
        predicted_(y_.size()),
        corrected_(y_.size()) {
    const Prices& prices = lp.problem().prices;
    for (std::size_t t = 0; t < steps_; ++t) {
      right_side_[t] = scenarios_.load(lp.right_sides(bid_row_ + t));
      first_stage_profit_[t] = all(prices.step_hours) * scenarios_.load(prices.day_ahead.row(t));
    }
    for (std::size_t t = 0; t < site_side_.size(); ++t)
      site_side_[t] = scenarios_.load(lp.right_sides(t));
    right_side_[steps_] = hn::Neg(scenarios_.load(lp.fixed_profits()));
    first_stage_profit_[steps_] = all(-1);

    const Risk::Weights weights = lp.problem().risk.weights(1);
    tails_[0].profit = all(-profit_span);
    tails_[0].cost = probability() * all(-weights.least * profit_span);
    tails_[1].profit = all(profit_span);
    tails_[1].cost = probability() * all(weights.most * profit_span);
  }

  /// Starts from the duals of a risk-neutral trader who expects no large imbalance. The tails start
  /// further inside, since the weights have far to go.
  void start(Lanes mu) {
    const Prices& prices = lp_->problem().prices;
    const Devices& fleet = lp_->problem().fleet;
    y_.clear();
    const Lanes weight = y_[profit_row_] = probability();
    Lanes mean_price = zero();
    for (std::size_t t = 0; t < steps_; ++t) {
      const Lanes low = scenarios_.load(prices.surplus.row(t));
      const Lanes high = scenarios_.load(prices.shortfall.row(t));
      const Lanes margin = (high - low) * all(1.0 / 32);
      const Lanes price =
          weight *
          hn::Min(hn::Max(scenarios_.load(prices.day_ahead.row(t)), low + margin), high - margin);
      y_[t] = y_[bid_row_ + t] = price * all(prices.step_hours);
      mean_price += price * all(1 / static_cast<double>(steps_));
    }
    for (std::size_t t = 0; t < steps_; ++t) {
      for (std::size_t k = 0; k < fleet.stores.size(); ++k) {
        const double efficiency = fleet.stores[k].steps[t].charge_efficiency;
        y_[lp_->level_row(t, k)] = mean_price * all(-1 / std::max(1.0, efficiency));
      }
    }
    const LimitLayout& limits = layout_->limits;
    for (std::size_t i = 0; i < limits.slacks.size(); ++i)
      y_[limits.row_of(i)] = weight * all(-limits.slacks[i].first_price);
    predicted_.clear();
    corrected_.clear();
    sweep_arcs<Fill::nothing>({.duals = y_.begin()}, nullptr,
                              [&](Variable& arc, Lanes push) HWY_ATTR {
                                arc.start(hn::Neg(push), mu);
                                return Effect{};
                              });
    for (Tail& tail : tails_)
      tail.start(tail.cost - tail.profit * weight, mu * all(static_cast<double>(scenarios_.count)));
  }

  /// Writes its scenarios' part of the point after a step.
  void hand_over(StepLengths step, Iterate& iterate) const {
    const Lanes copies = scenarios_.copies();
    for (std::size_t i = 0; i < y_.size(); ++i) {
      scenarios_.store(copies * (y_[i] + all(step.dual) * (predicted_[i] + corrected_[i])),
                       iterate.duals.row(i));
    }
    std::size_t row = 0;
    sweep<Fill::nothing>({y_.begin()}, nullptr, [&](Variable& variable, Lanes) HWY_ATTR {
      scenarios_.store(variable.value_after(step), iterate.second_stage.row(row++));
      scenarios_.store(copies * variable.lesser_dual_after(step), iterate.second_stage.row(row++));
      return Effect{};
    });
  }

  void resume(const Iterate& iterate) {
    const Lanes share = all(1) / scenarios_.copies();
    for (std::size_t i = 0; i < y_.size(); ++i)
      y_[i] = share * scenarios_.load(iterate.duals.row(i));
    predicted_.clear();
    corrected_.clear();
    std::size_t row = 0;
    const auto resume = [&](Variable& variable, Lanes reduced_cost) HWY_ATTR {
      const Lanes value = scenarios_.load(iterate.second_stage.row(row++));
      variable.resume(value, share * scenarios_.load(iterate.second_stage.row(row++)),
                      reduced_cost);
      return Effect{};
    };
    sweep_arcs<Fill::nothing>({.duals = y_.begin()}, nullptr,
                              [&](Variable& arc, Lanes push)
                                  HWY_ATTR { return resume(arc, hn::Neg(push)); });
    for (Tail& tail : tails_) resume(tail, tail.cost - tail.profit * y_[profit_row_]);
  }

  /// Takes the step, factors the system there and sets up the predictor. Returns the
  /// complementarity. `first_stage` holds the bids and the threshold after the step.
  double advance(StepLengths step, const Buffer<Real>& first_stage, Regularisation lift,
                 const Workspace& work) {
    const Lanes primal = all(step.primal);
    const Lanes dual = all(step.dual);
    const Lanes* predicted = predicted_.begin();
    const Lanes* corrected = corrected_.begin();
    for (Lanes& y : y_) y += dual * (*predicted++ + *corrected++);

    Lanes complementarity = zero();
    set_right_side(first_stage, predicted_);
    sweep<Fill::side_and_matrix>(
        {y_.begin(), predicted_.begin(), work.rows.begin(), work.border.begin(),
         work.cycle_borders.begin(), work.limit_weights.begin()},
        offers_in(first_stage), [&](Variable& variable, Lanes /*push*/) DERFOLIO_INLINE_LAMBDA {
          return variable.advance(primal, dual, complementarity);
        });
    system_.factor(work, first_stage_profit_, lift);
    if (has_limits()) limited().factor(work, lift);
    reduce(predicted_, work);
    system_.add_to_schur(work);
    if (has_limits()) limited().add_to_schur(work);
    return total(complementarity);
  }

  /// Finishes the predictor, given the first stage's `change`, and sets up the corrector.
  void predict(const Buffer<Real>& change, const Buffer<Real>& first_stage, double target,
               const Workspace& work) {
    const Lanes mu = all(target);
    expand(change, predicted_, work);
    set_right_side(first_stage, corrected_);
    sweep<Fill::side>({predicted_.begin(), corrected_.begin()}, offers_in(first_stage),
                      [&](Variable& variable, Lanes push)
                          DERFOLIO_INLINE_LAMBDA { return variable.predict(push, mu); });
    reduce(corrected_, work);
  }

  void correct(const Buffer<Real>& change, double target, Strain& total, const Workspace& work) {
    const Lanes mu = all(target);
    Strain strain = total;  // A copy can stay in registers.
    expand(change, corrected_, work);
    sweep<Fill::nothing>({corrected_.begin()}, nullptr,
                         [&](Variable& variable, Lanes push)
                             DERFOLIO_INLINE_LAMBDA { return variable.correct(push, mu, strain); });
    total = strain;
  }

  /// Takes what these scenarios pay for the first stage off its reduced costs.
  void price_first_stage(std::span<double> reduced_costs) const {
    for (std::size_t t = 0; t <= steps_; ++t) {
      const Lanes balance = t < steps_ ? y_[bid_row_ + t] : zero();
      reduced_costs[t] -= total(first_stage_profit_[t] * y_[profit_row_] - balance);
    }
    for (std::size_t o = steps_ + 1; const LimitLayout::Column& column : layout_->limits.columns) {
      Lanes push = zero();
      for (const WindowLp::Entry& entry : column.entries) push += all(entry.value) * y_[entry.row];
      reduced_costs[o++] -= total(push);
    }
  }

  /// The dual cost is the Lagrangian's minimum over the boxes, so it is a bound for any y.
  void audit(const Buffer<Real>& first_stage, const Buffer<Lanes>& residuals, Audit& audit) const {
    const Lanes weight = y_[profit_row_];
    Lanes dual = right_side_[steps_] * weight;
    for (std::size_t i = 0; i < profit_row_; ++i) {
      dual += scenarios_.load(lp_->right_sides(i)) * y_[i];
    }
    const LimitLayout& limits = layout_->limits;
    for (std::size_t i = 0; i < limits.slacks.size(); ++i)
      dual += all(limits.slacks[i].bound) * y_[limits.row_of(i)];
    set_right_side(first_stage, residuals);
    sweep_arcs<Fill::side>({y_.begin(), residuals.begin()}, offers_in(first_stage),
                           [&](Variable& arc, Lanes push) HWY_ATTR {
                             dual -= hn::Max(zero(), push);
                             return Effect{arc.x};
                           });
    for (const Tail& tail : tails_) {
      dual += hn::Min(zero(), tail.cost - tail.profit * weight);
      residuals[profit_row_] -= tail.profit * tail.x;
      audit.primal_cost += total(tail.cost * tail.x);
    }
    Lanes energy = zero();
    for (std::size_t i = 0; i < y_.size(); ++i) {
      if (i != profit_row_) energy = hn::Max(energy, hn::Abs(residuals[i]));
    }
    audit.dual_cost += total(dual);
    audit.energy_residual = std::max(audit.energy_residual, largest(energy));
    audit.profit_residual =
        std::max(audit.profit_residual, largest(hn::Abs(residuals[profit_row_])));
  }

  void read(Matrix& flows, Relaxation& result) const {
    columns_.read(*lp_, scenarios_, flows);
    limited_arcs_.read(*lp_, scenarios_, flows);
    const Lanes copies = scenarios_.copies();
    const LimitLayout& limits = layout_->limits;
    for (std::size_t i = 0; i < limits.slacks.size(); ++i)
      scenarios_.store(hn::Neg(copies * y_[limits.row_of(i)]),
                       result.shadow_prices.limit_duals.row(limits.slacks[i].limit));
    for (std::size_t i = 0; i < profit_row_; ++i) scenarios_.store(copies * y_[i], result.duals(i));
    scenarios_.store(copies * y_[profit_row_], result.shadow_prices.weights);
  }

 private:
  /// The profit above the threshold, or below it. Only these and the threshold have a cost.
  struct Tail : Variable {
    Lanes profit;
    Lanes cost;
  };

  [[nodiscard]] Lanes probability() const {
    return all(1 / static_cast<double>(scenarios_.count)) / scenarios_.copies();
  }

  /// Sets all but the level rows to what the first stage leaves of their right sides.
  void set_right_side(const Buffer<Real>& first_stage, const Buffer<Lanes>& side) const {
    Lanes profit = right_side_[steps_];
    for (std::size_t t = 0; t < site_side_.size(); ++t) side[t] = site_side_[t];
    for (std::size_t t = 0; t < steps_; ++t)
      side[bid_row_ + t] = right_side_[t] + all(first_stage[t]);
    for (std::size_t t = 0; t <= steps_; ++t)
      profit -= first_stage_profit_[t] * all(first_stage[t]);
    side[profit_row_] = profit;
  }

  [[nodiscard]] bool has_limits() const { return !layout_->limits.empty(); }
  [[nodiscard]] LimitedSystem limited() const {
    return {*layout_, system_, limited_arcs_, borders_, first_stage_profit_};
  }
  [[nodiscard]] const Real* offers_in(const Buffer<Real>& first_stage) const {
    return &first_stage[steps_ + 1];
  }

  void reduce(const Buffer<Lanes>& side, const Workspace& work) const {
    has_limits() ? limited().reduce(side, work) : system_.reduce(side, work);
  }

  void expand(const Buffer<Real>& change, const Buffer<Lanes>& side, const Workspace& work) const {
    has_limits() ? limited().expand(change, side, work) : system_.expand(change, side);
  }

  template <Fill fill, class Visit>
  HWY_INLINE void sweep_arcs(SweepRows at, const Real* offers_mw, Visit visit) const {
    columns_.sweep<fill>(at, visit);
    if (has_limits()) limited_arcs_.sweep<fill>(at, offers_mw, visit);
  }

  /// The arcs, then the tails.
  template <Fill fill, class Visit>
  HWY_INLINE void sweep(SweepRows at, const Real* offers_mw, Visit visit) const {
    sweep_arcs<fill>(at, offers_mw, visit);
    for (Tail& tail : tails_) {
      const Effect effect = visit(tail, tail.profit * at.duals[profit_row_]).times(tail.profit);
      if constexpr (fill != Fill::nothing) at.side[profit_row_] -= effect.value;
      if constexpr (fill == Fill::side_and_matrix) at.border[profit_row_] += effect.scaling;
    }
  }

  const WindowLp* lp_;
  const Layout* layout_;
  LaneScenarios scenarios_;
  std::size_t steps_;
  std::size_t bid_row_;
  std::size_t profit_row_;
  Columns columns_;
  LimitedArcs limited_arcs_;
  ScenarioSystem system_;
  LimitedSystem::Borders borders_;
  Buffer<Tail> tails_;
  Buffer<Lanes> first_stage_profit_;
  Buffer<Lanes> right_side_;  ///< Of the rows of the bids, then of the profit row.
  Buffer<Lanes> site_side_;   ///< Of the balances, if the bids have rows of their own.
  Buffer<Lanes> y_;
  /// The predictor's dy, and what the corrector adds. Each holds its right side until it is solved.
  Buffer<Lanes> predicted_;
  Buffer<Lanes> corrected_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
