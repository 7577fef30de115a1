// The bids and the CVaR threshold, which join the scenarios. Here the lanes hold steps.
//
// With B for their columns, M dy = h for a scenario's normal equations, and a for the change that
// they would make if y stood still, their change du solves
//
//     (1/D + sum of B' M^-1 B) du = a / D + sum of B' M^-1 h.
//
// Their push B'dy is (du - a) / D, and each scenario's dy = M^-1 (h - B du) follows. Putting a into
// h, as the arcs do, would cost digits: near the optimum it is far larger than du.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// The variables that all scenarios share, the bids and the CVaR threshold, and their part of each
/// Newton step.
class FirstStage {
 public:
  FirstStage(const Devices& fleet, const Scales& scales)
      : order_(fleet.bid_low_mw.size() + 1),
        fixed_(fleet.bid_low_mw == fleet.bid_high_mw ? order_ - 1 : 0),
        low_(padded(order_)),
        span_(low_.size()),
        entries_(low_.size() / width),
        values_(low_.size()),
        change_(low_.size()),
        schur_(order_, fixed_) {
    for (std::size_t t = 0; t + 1 < order_; ++t) {
      low_[t] = fleet.bid_low_mw[t];
      span_[t] = fleet.bid_high_mw[t] - low_[t];
    }
    low_[order_ - 1] = scales.lowest_profit;
    span_[order_ - 1] = scales.profit_span;
    entries_.clear();
  }

  [[nodiscard]] bool bids_are_fixed() const { return fixed_ > 0; }

  /// In MW and EUR: where the step and the solves since have led, and the last solve's part in it.
  [[nodiscard]] const Buffer<double>& values() const { return values_; }
  [[nodiscard]] const Buffer<double>& change() const { return change_; }

  /// The reduced costs are per MW and per EUR, and padded to whole vectors.
  void start(std::span<const double> reduced_costs, double mu) {
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      entries_[i].start(slice(reduced_costs.data(), i) * slice(span_.data(), i), all(mu));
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
  [[nodiscard]] double dual_cost(std::span<const double> reduced_costs) const {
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

  static Lanes slice(const double* values, std::size_t index) {
    return hn::LoadU(tag, values + index * width);
  }

  void move(std::size_t i, Lanes position) {
    entries_[i].position = position;
    hn::Store(slice(low_.data(), i) + slice(span_.data(), i) * position, tag, &values_[i * width]);
  }

  void factor(const Workspace& work, double lift) {
    const Lanes* sum = work.schur.begin();
    for (std::size_t i = 0; i < order_; ++i) {
      schur_(i, i) = 0;
      for (std::size_t j = i; i >= fixed_ && j < order_; ++j)
        schur_(j, i) = span_[i] * span_[j] * total(sum[j - i]);
      sum += order_ - i;
      schur_(i, i) += 1 / unpack(entries_[i / width].effect.scaling)[i % width];
    }
    schur_.factor(lift);
  }

  void solve(const Workspace& work) {
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const Entry& entry = entries_[i];
      hn::Store((entry.effect.value - entry.position) / entry.effect.scaling, tag,
                &change_[i * width]);
    }
    for (std::size_t i = 0; i < order_; ++i)
      change_[i] += span_[i] * total(work.first_stage_side[i]);
    std::fill(&change_[order_], change_.end(), 0);
    schur_.solve_in_place(change_);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      Entry& entry = entries_[i];
      const Lanes change = slice(change_.begin(), i);
      const Lanes push = (change - (entry.effect.value - entry.position)) / entry.effect.scaling;
      entry.push = hn::IfThenElseZero(hn::FirstN(tag, order_ - i * width), push);
      move(i, entry.position + change);
      hn::Store(change * slice(span_.data(), i), tag, &change_[i * width]);
    }
  }

  std::size_t order_;
  std::size_t fixed_;  ///< All the bids if none can move, else none.
  std::vector<double> low_;
  std::vector<double> span_;
  Buffer<Entry> entries_;
  Buffer<double> values_;
  Buffer<double> change_;
  DenseSystem schur_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
