// The bids, the CVaR threshold and the offers, which join the scenarios. Here the lanes hold steps.
//
// With B for their columns, M dy = h for a scenario's normal equations, and a for the change that
// they would make if y stood still, their change du solves
//
//     (1/D + sum of B' M^-1 B) du = a / D + sum of B' M^-1 h.
//
// Their push B'dy is (du - a) / D, and each scenario's dy = M^-1 (h - B du) follows. Putting a into
// h, as the arcs do, would cost digits: near the optimum it is far larger than du.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

/// The variables that all scenarios share, the bids and the CVaR threshold, and their part of each
/// Newton step.
/// Scenarios see it by *position*: a bid for each step, the threshold, and the offers. Bids that
/// are tied share one variable.
class FirstStage {
 public:
  FirstStage(const WindowLp& lp, const Scales& scales)
      : steps_(lp.problem().steps()),
        variable_of_(variables_by_position(lp)),
        order_(variable_of_.back() + 1),
        fixed_(lp.problem().fleet.bid_low_mw == lp.problem().fleet.bid_high_mw
                   ? variable_of_[steps_]
                   : 0),
        low_(padded(order_)),
        span_(low_.size()),
        entries_(low_.size() / width),
        own_values_(low_.size()),
        own_change_(low_.size()),
        values_(positions()),
        change_(positions()),
        schur_(order_, fixed_) {
    const Devices& fleet = lp.problem().fleet;
    for (std::size_t t = 0; t < steps_; ++t) {
      low_[variable_of_[t]] = fleet.bid_low_mw[t];
      span_[variable_of_[t]] = fleet.bid_high_mw[t] - fleet.bid_low_mw[t];
    }
    std::size_t next = variable_of_[steps_];
    low_[next] = scales.lowest_profit;
    span_[next] = scales.profit_span;
    for (const WindowLp::Offer& offer : lp.offers()) span_[++next] = offer.most_mw;
    entries_.clear();
  }

  [[nodiscard]] std::size_t positions() const { return variable_of_.size(); }
  [[nodiscard]] std::size_t variables() const { return order_; }
  [[nodiscard]] bool bids_are_fixed() const { return fixed_ > 0; }

  /// In MW and EUR: where the step and the solves since have led, and the last solve's part in it.
  [[nodiscard]] const Buffer<Real>& values() const { return values_; }
  [[nodiscard]] const Buffer<Real>& change() const { return change_; }

  /// The reduced costs are by position, per MW and per EUR.
  void start(std::span<const double> by_position, double mu) {
    const auto reduced_costs = by_variable(by_position);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      entries_[i].start(slice(reduced_costs.data(), i) * slice(span_.data(), i), all(mu));
    }
  }

  void hand_over(StepLengths step, Iterate& iterate) const {
    for (std::size_t i = 0; i < order_; ++i) {
      const Entry& entry = entries_[i / width];
      iterate.first_stage.push_back(unpack(entry.value_after(step))[i % width]);
      iterate.first_stage.push_back(unpack(entry.lesser_dual_after(step))[i % width]);
    }
  }

  /// The padding repeats the last variable's state.
  void resume(std::span<const double> by_position, const Iterate& iterate) {
    const auto reduced_costs = by_variable(by_position);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const auto part = [&](std::size_t which) HWY_ATTR {
        return pack([&](std::size_t lane) {
          return iterate.first_stage[2 * std::min(i * width + lane, order_ - 1) + which];
        });
      };
      entries_[i].resume(part(0), part(1), slice(reduced_costs.data(), i) * slice(span_.data(), i));
    }
  }

  /// Returns the complementarity after the step.
  double advance(StepLengths step) {
    Lanes complementarity = zero();
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      Entry& entry = entries_[i];
      entry.effect = entry.advance(all(step.primal), all(step.dual), complementarity);
      move(i, entry.x);
    }
    publish(own_values_, values_);
    return total(complementarity);
  }

  void predict(const Workspace& work, double lift, double target) {
    factor(work, lift);
    solve(work);
    for (Entry& entry : entries_) entry.effect.value = entry.predict(entry.push, all(target)).value;
  }

  void correct(const Workspace& work, double target, Strain& strain) {
    solve(work);
    for (Entry& entry : entries_) entry.correct(entry.push, all(target), strain);
  }

  /// The least that these variables can add to the Lagrangian.
  [[nodiscard]] double dual_cost(std::span<const double> by_position) const {
    const auto reduced_costs = by_variable(by_position);
    double cost = 0;
    for (std::size_t i = 0; i < order_; ++i) {
      cost += reduced_costs[i] * low_[i] + std::min(0.0, reduced_costs[i] * span_[i]);
    }
    return cost;
  }

 private:
  /// A first-stage variable in each lane, with what it keeps between the solves of an iteration.
  struct Entry : Variable {
    Effect effect;
    Lanes position;  ///< The value that the scenarios see.
    Lanes push;
  };

  static std::vector<std::size_t> variables_by_position(const WindowLp& lp) {
    const std::size_t steps = lp.problem().steps();
    std::vector<std::size_t> variables(steps + 1 + lp.offers().size());
    for (std::size_t i = 1; i < variables.size(); ++i)
      variables[i] = variables[i - 1] + (i < steps && lp.problem().fleet.is_tied(i) ? 0 : 1);
    return variables;
  }

  /// Padded to whole vectors.
  [[nodiscard]] std::vector<double> by_variable(std::span<const double> by_position) const {
    std::vector<double> sums(low_.size());
    for (std::size_t i = 0; i < positions(); ++i) sums[variable_of_[i]] += by_position[i];
    return sums;
  }

  void publish(const Buffer<Real>& own, const Buffer<Real>& by_position) const {
    for (std::size_t i = 0; i < positions(); ++i) by_position[i] = own[variable_of_[i]];
  }

  static Lanes slice(const double* values, std::size_t index) {
    return load(values + index * width);
  }

  void move(std::size_t i, Lanes position) {
    entries_[i].position = position;
    hn::Store(slice(low_.data(), i) + slice(span_.data(), i) * position, tag,
              &own_values_[i * width]);
  }

  void factor(const Workspace& work, double lift) {
    for (std::size_t i = 0; i < order_; ++i)
      std::fill_n(&schur_(i, i), i < fixed_ ? 1 : order_ - i, 0);
    const auto add = [&](std::size_t earlier, std::size_t later, Lanes sum) HWY_ATTR {
      const std::size_t i = variable_of_[earlier];
      const std::size_t j = variable_of_[later];
      schur_(j, i) += real((i == j && earlier != later ? 2 : 1) * span_[i] * span_[j] * total(sum));
    };
    const std::size_t first = bids_are_fixed() ? steps_ : 0;
    const Lanes* sum = bids_are_fixed() ? work.schur.end() - 1 : work.schur.begin();
    for (std::size_t i = first; i <= steps_; ++i) {
      // Whole vectors of entries at a time, where no bids are tied.
      std::size_t j = i;
      for (; order_ == positions() && j + width <= steps_ + 1; j += width, sum += width)
        hn::StoreU(all(span_[i]) * load(&span_[j]) * totals<width>(sum), tag, &schur_(j, i));
      for (; j <= steps_; ++j) add(i, j, *sum++);
    }
    for (std::size_t j = steps_ + 1; j < positions(); ++j) {
      for (std::size_t i = first; i <= j; ++i)
        add(i, j, work.offer_schur[(j - steps_ - 1) * positions() + i]);
    }
    for (std::size_t i = 0; i < order_; ++i)
      schur_(i, i) += 1 / unpack(entries_[i / width].effect.scaling)[i % width];
    schur_.factor(real(lift));
  }

  void solve(const Workspace& work) {
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const Entry& entry = entries_[i];
      hn::Store((entry.effect.value - entry.position) / entry.effect.scaling, tag,
                &own_change_[i * width]);
    }
    for (std::size_t i = 0; i < positions(); ++i)
      own_change_[variable_of_[i]] +=
          real(span_[variable_of_[i]] * total(work.first_stage_side[i]));
    std::fill(&own_change_[order_], own_change_.end(), 0);
    schur_.solve_in_place(own_change_);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      Entry& entry = entries_[i];
      const Lanes change = hn::Load(tag, &own_change_[i * width]);
      const Lanes push = (change - (entry.effect.value - entry.position)) / entry.effect.scaling;
      entry.push = hn::IfThenElseZero(hn::FirstN(tag, order_ - i * width), push);
      move(i, entry.position + change);
      hn::Store(change * slice(span_.data(), i), tag, &own_change_[i * width]);
    }
    publish(own_values_, values_);
    publish(own_change_, change_);
  }

  std::size_t steps_;
  std::vector<std::size_t> variable_of_;
  std::size_t order_;
  std::size_t fixed_;  ///< All the bids if none can move, else none.
  std::vector<double> low_;
  std::vector<double> span_;
  Buffer<Entry> entries_;
  Buffer<Real> own_values_;  ///< By variable, like the next.
  Buffer<Real> own_change_;
  Buffer<Real> values_;
  Buffer<Real> change_;
  DenseSystem schur_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
