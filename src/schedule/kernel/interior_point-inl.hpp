// The iteration, and the first stage: the bids and the CVaR threshold, which join the scenarios.
//
// With B for their columns and M for a scenario's normal equations, their change du solves
//
//     (1/D + sum of B' M^-1 B) du = g + sum of B' M^-1 h,
//
// and each scenario's dy = M^-1 (h - B du) follows.
//
// A scenario's profit row reads profit = threshold + above - below, and the objective is
//
//     minimise  -threshold - sum of (least weight * above - most weight * below).
//
// So no arc has a cost, and the dual of the profit row is the scenario's weight.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// How boldly to go about a window.
struct Attempt {
  double first_gap;  ///< The complementarity at the start, as a share of the money at stake.
  double regularisation;
  double step_share;  ///< Of the longest step that stays inside the bounds.
};

/// Nearly every window needs only the first. One whose stores have no room to move may need more.
inline constexpr std::array attempts{Attempt{0.1, 4e-16, 0.995}, Attempt{10, 2e-15, 0.9},
                                     Attempt{1, 1e-16, 0.8}, Attempt{1000, 2e-14, 0.95}};

class InteriorPoint {
 public:
  InteriorPoint(const Network& network, Attempt attempt)
      : network_(&network),
        attempt_(attempt),
        scales_(measure_scales(network)),
        order_(network.window().steps() + 1),
        groups_(make_groups(network, scales_)),
        first_stage_((order_ + width - 1) / width),
        low_(network.window().fleet.bid_low_mw),
        span_(padded_order()),
        values_(order_),
        change_(padded_order()),
        scaled_change_(order_),
        schur_(order_),
        schur_lanes_(order_ * (order_ + 1) / 2),
        side_lanes_(order_),
        scratch_(groups_[0].system().scratch_size()),
        row_scratch_(groups_[0].system().vector_size()) {
    for (std::size_t t = 0; t + 1 < order_; ++t) {
      span_[t] = network.window().fleet.bid_high_mw[t] - low_[t];
    }
    low_.push_back(scales_.lowest_profit);
    span_[order_ - 1] = scales_.profit_span;
    const std::size_t per_group = width * (network.arcs().size() + 2);
    pairs_ = 2 * static_cast<double>(groups_.size() * per_group + padded_order());
  }

  std::optional<Relaxation> run() {
    start(attempt_.first_gap * scales_.money / pairs_);
    StepLengths step;
    for (std::size_t iteration = 0; iteration < most_iterations; ++iteration) {
      const double complementarity = advance(step);
      if (!(complementarity > 1e-20 * scales_.money)) break;  // Stalled, or NaN.
      if (complementarity <= 3 * tolerance * scales_.money) {
        if (const Audit found = audit(); converged(found)) return read(-found.dual_cost, iteration);
      }
      if (!factor_first_stage()) break;
      const double centring = std::pow(predict(complementarity) / complementarity, 3);
      step = correct(centring * complementarity / pairs_);
    }
    return {};
  }

 private:
  static constexpr std::size_t most_iterations = 150;
  static constexpr double tolerance = 1e-8;

  /// The gap is relative to the objective, unless that is the small difference of large sums.
  [[nodiscard]] bool converged(const Audit& found) const {
    const double allowed = tolerance * (std::abs(found.dual_cost) + 0.01 * scales_.money);
    return std::abs(found.primal_cost - found.dual_cost) <= allowed &&
           found.profit_residual <= 10 * allowed &&
           found.energy_residual <= tolerance * scales_.power;
  }

  static std::vector<ScenarioGroup> make_groups(const Network& network, const Scales& scales) {
    std::vector<ScenarioGroup> groups;
    for (std::size_t first = 0; first < network.window().scenarios(); first += width) {
      groups.emplace_back(network, first, scales.profit_span);
    }
    return groups;
  }

  [[nodiscard]] std::size_t padded_order() const { return first_stage_.size() * width; }

  /// Per MW of each bid and per EUR of the threshold.
  [[nodiscard]] std::vector<double> first_stage_reduced_costs() const {
    std::vector<double> costs(padded_order());
    costs[order_ - 1] = -1;
    for (const ScenarioGroup& group : groups_) group.price_first_stage(costs);
    return costs;
  }

  static Lanes slice(const std::vector<double>& values, std::size_t index) {
    return hn::LoadU(tag, values.data() + index * width);
  }

  void start(double mu) {
    for (ScenarioGroup& group : groups_) group.start(all(mu));
    const auto costs = first_stage_reduced_costs();
    for (std::size_t i = 0; i < first_stage_.size(); ++i) {
      first_stage_[i].start(slice(costs, i) * slice(span_, i), all(mu));
    }
  }

  double advance(StepLengths step) {
    Lanes complementarity = zero();
    for (Variable& variable : first_stage_) {
      complementarity += variable.advance(all(step.primal), all(step.dual));
    }
    for (std::size_t i = 0; i < order_; ++i) {
      values_[i] = low_[i] + span_[i] * unpack(first_stage_[i / width].x)[i % width];
    }
    const Regularisation lift{.share = attempt_.regularisation,
                              .floor = 1e-24 * scales_.power * scales_.power / scales_.money};
    schur_lanes_.clear();
    side_lanes_.clear();
    for (ScenarioGroup& group : groups_) {
      complementarity += group.advance(step, values_, lift);
      group.system().add_to_schur(schur_lanes_, scratch_);
      group.reduce(row_scratch_, side_lanes_);
    }
    return total(complementarity);
  }

  bool factor_first_stage() {
    const Lanes* entry = schur_lanes_.begin();
    for (std::size_t i = 0; i < order_; ++i) {
      for (std::size_t j = i; j < order_; ++j) schur_(j, i) = span_[i] * span_[j] * total(*entry++);
      schur_(i, i) += 1 / unpack(first_stage_[i / width].scaling)[i % width];
    }
    return schur_.factor();
  }

  /// Sets `change_`, and `scaled_change_` to the same in MW and EUR.
  template <class Pull>
  void solve_first_stage(Pull pull) {
    for (std::size_t i = 0; i < first_stage_.size(); ++i) {
      hn::StoreU(pull(first_stage_[i]), tag, change_.data() + i * width);
    }
    for (std::size_t i = 0; i < order_; ++i) change_[i] += span_[i] * total(side_lanes_[i]);
    schur_.solve_in_place(change_);
    for (std::size_t i = 0; i < order_; ++i) scaled_change_[i] = span_[i] * change_[i];
    std::fill(change_.begin() + static_cast<std::ptrdiff_t>(order_), change_.end(), 0);
  }

  /// Returns the complementarity that the predictor would reach.
  double predict(double complementarity) {
    solve_first_stage([](const Variable& variable) HWY_ATTR { return variable.predictor_pull(); });
    Prediction prediction{all(1), all(1), zero(), zero()};
    for (std::size_t i = 0; i < first_stage_.size(); ++i) {
      first_stage_[i].predict(slice(change_, i), prediction);
    }
    for (ScenarioGroup& group : groups_) group.predict(scaled_change_, prediction);
    const double primal = 1 / largest(prediction.primal_strain);
    const double dual = 1 / largest(prediction.dual_strain);
    return (1 - dual) * complementarity + (primal - dual) * total(prediction.first_order) +
           primal * dual * total(prediction.second_order);
  }

  StepLengths correct(double target) {
    const Lanes mu = all(target);
    side_lanes_.clear();
    for (ScenarioGroup& group : groups_) {
      group.set_up_corrector(mu);
      group.reduce(row_scratch_, side_lanes_);
    }
    solve_first_stage([&](const Variable& variable)
                          HWY_ATTR { return variable.corrector_pull(mu); });
    Strain strain{all(attempt_.step_share), all(attempt_.step_share)};
    for (std::size_t i = 0; i < first_stage_.size(); ++i) {
      first_stage_[i].correct(slice(change_, i), mu, strain);
    }
    for (ScenarioGroup& group : groups_) group.correct(scaled_change_, mu, strain);
    return {.primal = attempt_.step_share / largest(strain.primal),
            .dual = attempt_.step_share / largest(strain.dual)};
  }

  [[nodiscard]] Audit audit() const {
    Audit found{.primal_cost = -values_.back()};
    for (const ScenarioGroup& group : groups_) group.audit(found, row_scratch_);
    const auto costs = first_stage_reduced_costs();
    for (std::size_t i = 0; i < order_; ++i) {
      found.dual_cost += costs[i] * low_[i] + std::min(0.0, costs[i] * span_[i]);
    }
    return found;
  }

  [[nodiscard]] Relaxation read(double bound, std::size_t iterations) const {
    const Window& window = network_->window();
    Matrix flows(network_->arcs().size(), window.scenarios());
    ShadowPrices prices{.balance_eur_per_mw = Matrix(window.steps(), window.scenarios()),
                        .weights = std::vector<double>(window.scenarios())};
    for (const ScenarioGroup& group : groups_) group.read(flows, prices);
    return {.schedule = network_->schedule({values_.begin(), values_.end() - 1}, flows),
            .shadow_prices = std::move(prices),
            .bound_eur = bound,
            .iterations = iterations};
  }

  const Network* network_;
  Attempt attempt_;
  Scales scales_;
  std::size_t order_;  ///< The number of bids, and one for the threshold.
  double pairs_ = 0;   ///< The number of bounds, each of which pairs with a dual.
  std::vector<ScenarioGroup> groups_;
  Buffer<Variable> first_stage_;  ///< Here the lanes hold steps.
  std::vector<double> low_;
  std::vector<double> span_;
  std::vector<double> values_;
  std::vector<double> change_;
  std::vector<double> scaled_change_;
  DenseSystem schur_;
  Buffer<Lanes> schur_lanes_;
  Buffer<Lanes> side_lanes_;
  Buffer<Lanes> scratch_;
  Buffer<Lanes> row_scratch_;
};

inline std::optional<Relaxation> run_interior_point(const Network& network) {
  for (const Attempt& attempt : attempts) {
    if (auto relaxation = InteriorPoint(network, attempt).run()) return relaxation;
  }
  return {};
}

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
