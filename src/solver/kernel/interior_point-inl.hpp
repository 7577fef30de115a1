// The iteration: three sweeps over all variables, with a solve of the first stage between them.
//
// Mehrotra sets the target mu by how far the predictor could go, which would take a sweep of its
// own. How far the last step went serves as well.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// Solves a window's linear relaxation by a primal-dual predictor-corrector method.
class InteriorPoint {
 public:
  InteriorPoint(const WindowLp& lp, const Layout& layout, const Scales& scales, Attempt attempt)
      : lp_(&lp),
        layout_(&layout),
        attempt_(attempt),
        scales_(scales),
        threshold_(layout.steps),
        first_stage_(lp, scales_),
        work_(layout) {
    work_.bids_are_fixed = first_stage_.bids_are_fixed();
    const std::size_t scenarios = lp.problem().scenarios();
    for (std::size_t first = 0; first < scenarios; first += width) {
      groups_.emplace_back(lp, layout, first, scales_.profit_span);
    }
    pairs_ =
        2 * static_cast<double>(padded(scenarios) * (lp.arcs().size() + lp.limits().size() + 2) +
                                padded(first_stage_.variables()));
  }

  /// Iterates until the complementarity is down to that share of the money at stake, or the steps
  /// get short. Empty if rounding has spoilt the point.
  std::optional<Iterate> approach(double share, const Monitor& monitor) {
    start(attempt_.first_gap * scales_.money / pairs_);
    StepLengths step;
    for (std::size_t iteration = 0; iteration < most_iterations; ++iteration) {
      monitor.throw_if_stopped();
      const double complementarity = advance(step);
      if (!(complementarity > 0)) break;
      step = find_step(iteration, step, complementarity);
      const double left = complementarity * (1 - std::min(step.primal, step.dual));
      if (left <= share * scales_.money || is_blocked(iteration, step))
        return hand_over(step, iteration + 1);
    }
    return {};
  }

  /// From the usual start, unless it is given another.
  std::optional<Relaxation> run(const std::optional<Iterate>& from, const Monitor& monitor) {
    from ? resume(*from) : start(attempt_.first_gap * scales_.money / pairs_);
    StepLengths step = from ? from->last_step : StepLengths();
    std::optional<Relaxation> noisy;
    std::size_t end = from ? from->iterations + most_iterations / 4 : most_iterations;
    for (std::size_t iteration = from ? from->iterations : 0; iteration < end; ++iteration) {
      monitor.throw_if_stopped();
      const double complementarity = advance(step);
      if (!(complementarity > 1e-20 * scales_.money)) break;  // Stalled, or NaN.
      if (complementarity <= 3 * tolerance * scales_.money) {
        const Audit found = audit();
        const bool is_spent = !lp_->is_plain() && complementarity <= 3 * allowed_gap(found);
        if (converged(found, is_spent ? 5 : 1)) return read(-found.dual_cost, iteration);
        // Limits cost digits, which moves the duals of the bounds off the reduced costs. That is
        // mended once, for a few more steps. They may only add noise, so this point is kept.
        if (is_spent && !noisy && converged(found, 30)) {
          noisy = read(-found.dual_cost, iteration);
          end = iteration + 4;
          resume(hand_over({}, iteration));
          advance({});
        }
      }
      if (is_blocked(iteration, step) && proves_infeasible(audit())) return infeasible(iteration);
      step = find_step(iteration, step, complementarity);
    }
    return noisy;
  }

 private:
  static constexpr std::size_t most_iterations = 150;
  static constexpr double tolerance = 1e-8;

  static bool is_blocked(std::size_t iteration, StepLengths step) {
    return iteration >= 8 && step.primal < 0.1;
  }

  StepLengths find_step(std::size_t iteration, StepLengths last, double complementarity) {
    const double shortfall = iteration == 0 ? 0.7 : 1 - std::min(last.primal, last.dual);
    const double target = std::max(1e-3, std::pow(shortfall, 4)) * complementarity / pairs_;
    predict(target);
    return correct(target);
  }

  [[nodiscard]] Iterate hand_over(StepLengths step, std::size_t iterations) const {
    const std::size_t scenarios = lp_->problem().scenarios();
    Iterate iterate{
        .duals = Matrix(layout_->all_rows(), scenarios),
        .second_stage = Matrix(2 * (lp_->arcs().size() + lp_->limits().size() + 2), scenarios),
        .last_step = step,
        .iterations = iterations};
    for (const ScenarioGroup& group : groups_) group.hand_over(step, iterate);
    first_stage_.hand_over(step, iterate);
    return iterate;
  }

  void resume(const Iterate& iterate) {
    for (ScenarioGroup& group : groups_) group.resume(iterate);
    first_stage_.resume(first_stage_reduced_costs(), iterate);
  }

  /// The gap is relative to the objective, unless that is the small difference of large sums.
  [[nodiscard]] double allowed_gap(const Audit& found) const {
    return tolerance * (std::abs(found.dual_cost) + 0.01 * scales_.money);
  }

  [[nodiscard]] bool converged(const Audit& found, double noise) const {
    const double allowed = allowed_gap(found);
    return std::abs(found.primal_cost - found.dual_cost) <= noise * allowed &&
           found.profit_residual <= 10 * allowed &&
           found.energy_residual <= tolerance * scales_.power;
  }

  /// The dual cost bounds every schedule, and here it lies below the worst that one could earn.
  [[nodiscard]] bool proves_infeasible(const Audit& found) const {
    return -found.dual_cost < 2 * scales_.lowest_profit;
  }

  [[nodiscard]] Relaxation infeasible(std::size_t iterations) const {
    Relaxation result(*lp_);
    result.is_infeasible = true;
    result.iterations = iterations;
    return result;
  }

  /// Per MW of each bid and per EUR of the threshold.
  [[nodiscard]] std::vector<double> first_stage_reduced_costs() const {
    std::vector<double> costs(first_stage_.positions());
    costs[threshold_] = -1;
    for (const ScenarioGroup& group : groups_) group.price_first_stage(costs);
    return costs;
  }

  /// Starts with the group that the last sweep ended with, which is still in the cache.
  std::vector<ScenarioGroup>& next_sweep() {
    std::ranges::reverse(groups_);
    return groups_;
  }

  void start(double mu) {
    for (ScenarioGroup& group : groups_) group.start(all(mu));
    first_stage_.start(first_stage_reduced_costs(), mu);
  }

  /// Returns the complementarity after the step.
  double advance(StepLengths step) {
    const Regularisation lift{
        .share = attempt_.regularisation,
        .floor = (is_single ? 1e-14 : 1e-24) * scales_.power * scales_.power / scales_.money};
    // With fixed bids, only the threshold's own entry is used.
    std::fill(work_.bids_are_fixed ? work_.schur.end() - 1 : work_.schur.begin(), work_.schur.end(),
              zero());
    work_.offer_schur.clear();
    work_.limit_weights.clear();
    work_.first_stage_side.clear();
    double complementarity = first_stage_.advance(step);
    for (ScenarioGroup& group : next_sweep()) {
      complementarity += group.advance(step, first_stage_.values(), lift, work_);
    }
    OfferSchur::add_limits(*layout_, work_);
    return complementarity;
  }

  void predict(double target) {
    first_stage_.predict(work_, attempt_.regularisation, target);
    work_.first_stage_side.clear();
    for (ScenarioGroup& group : next_sweep()) {
      group.predict(first_stage_.change(), first_stage_.values(), target, work_);
    }
  }

  StepLengths correct(double target) {
    Strain strain{all(attempt_.step_share), all(attempt_.step_share)};
    first_stage_.correct(work_, target, strain);
    for (ScenarioGroup& group : next_sweep())
      group.correct(first_stage_.change(), target, strain, work_);
    return {.primal = attempt_.step_share / largest(strain.primal),
            .dual = attempt_.step_share / largest(strain.dual)};
  }

  [[nodiscard]] Audit audit() const {
    Audit found{.primal_cost = -first_stage_.values()[threshold_],
                .dual_cost = first_stage_.dual_cost(first_stage_reduced_costs())};
    for (const ScenarioGroup& group : groups_)
      group.audit(first_stage_.values(), work_.scratch, found);
    return found;
  }

  [[nodiscard]] Relaxation read(double bound, std::size_t iterations) const {
    const Problem& problem = lp_->problem();
    Matrix flows(lp_->arcs().size(), problem.scenarios());
    Relaxation result(*lp_);
    for (const ScenarioGroup& group : groups_) group.read(flows, result);
    const std::vector<double> values(first_stage_.values().begin(), first_stage_.values().end());
    result.schedule = lp_->schedule(StepRange{0, problem.steps()}.of(values),
                                    std::span(values).subspan(threshold_ + 1), flows);
    result.bound_eur = bound;
    result.iterations = iterations;
    return result;
  }

  const WindowLp* lp_;
  const Layout* layout_;
  Attempt attempt_;
  Scales scales_;
  std::size_t threshold_;  ///< Its position in the first stage.
  double pairs_ = 0;       ///< The number of bounds, each of which pairs with a dual.
  FirstStage first_stage_;
  std::vector<ScenarioGroup> groups_;
  Workspace work_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
