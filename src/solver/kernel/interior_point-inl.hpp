// The iteration: three sweeps over all variables, with a solve of the first stage between them.
//
// Mehrotra sets the target mu by how far the predictor could go, which would take a sweep of its
// own. How far the last step went serves as well.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// The tuning of one try at a window: its starting point, regularisation and step length.
struct Attempt {
  double first_gap;  ///< The complementarity at the start, as a share of the money at stake.
  double regularisation;
  double step_share;  ///< Of the longest step that stays inside the bounds.
};

/// Nearly every window needs only the first. One whose stores have no room to move may need more.
inline constexpr std::array attempts{Attempt{0.12, 4e-16, 0.9995}, Attempt{10, 2e-15, 0.9},
                                     Attempt{1, 1e-16, 0.8}, Attempt{1000, 2e-14, 0.95}};

/// Solves a window's linear relaxation by a primal-dual predictor-corrector method.
class InteriorPoint {
 public:
  InteriorPoint(const WindowLp& lp, const Layout& layout, Attempt attempt)
      : lp_(&lp),
        layout_(&layout),
        attempt_(attempt),
        scales_(measure_scales(lp)),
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

  std::optional<Relaxation> run(const Monitor& monitor) {
    start(attempt_.first_gap * scales_.money / pairs_);
    StepLengths step;
    for (std::size_t iteration = 0; iteration < most_iterations; ++iteration) {
      monitor.throw_if_stopped();
      const double complementarity = advance(step);
      if (!(complementarity > 1e-20 * scales_.money)) break;  // Stalled, or NaN.
      if (complementarity <= 3 * tolerance * scales_.money) {
        if (const Audit found = audit(); converged(found, complementarity))
          return read(-found.dual_cost, iteration);
      }
      const bool is_blocked = iteration >= 8 && step.primal < 0.1;
      if (is_blocked && proves_infeasible(audit())) return infeasible(iteration);
      const double shortfall = iteration == 0 ? 0.7 : 1 - std::min(step.primal, step.dual);
      const double target = std::max(1e-3, std::pow(shortfall, 4)) * complementarity / pairs_;
      predict(target);
      step = correct(target);
    }
    return {};
  }

 private:
  static constexpr std::size_t most_iterations = 150;
  static constexpr double tolerance = 1e-8;

  /// The gap is relative to the objective, unless that is the small difference of large sums.
  [[nodiscard]] bool converged(const Audit& found, double complementarity) const {
    const double allowed = tolerance * (std::abs(found.dual_cost) + 0.01 * scales_.money);
    // Limits cost digits. Once the iteration has nothing left to gain, more steps only add noise.
    const double noise = !lp_->is_plain() && complementarity <= 3 * allowed ? 30 : 1;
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
    const Regularisation lift{.share = attempt_.regularisation,
                              .floor = 1e-24 * scales_.power * scales_.power / scales_.money};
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
    const double* const bids = first_stage_.values().begin();
    result.schedule = lp_->schedule({bids, bids + problem.steps()},
                                    {bids + threshold_ + 1, lp_->offers().size()}, flows);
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

inline std::optional<Relaxation> run_interior_point(const WindowLp& lp, const Monitor& monitor) {
  const Layout layout(lp);
  for (const Attempt& attempt : attempts) {
    if (auto relaxation = InteriorPoint(lp, layout, attempt).run(monitor)) return relaxation;
  }
  return {};
}

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
