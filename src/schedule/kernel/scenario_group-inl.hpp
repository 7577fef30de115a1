// The second stage of as many scenarios as a vector has lanes.
//
// Each variable is scaled to run from 0 to 1, so one that is closed in some lanes needs no mask:
// its column is zero there. Nor does the last group. It is filled with copies of the last
// scenario, which share that scenario's probability, and so the program stays the same.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// A distance from optimality, measured afresh from x and y.
struct Audit {
  double primal_cost = 0;
  double dual_cost = 0;
  double energy_residual = 0;
  double profit_residual = 0;
};

class ScenarioGroup {
 public:
  ScenarioGroup(const Network& network, std::size_t first_scenario, double profit_span)
      : network_(&network),
        first_scenario_(first_scenario),
        steps_(network.window().steps()),
        system_(steps_, network.stores()),
        columns_(network.arcs().size()),
        tails_(2),
        first_stage_profit_(steps_ + 1),
        right_side_(system_.vector_size()),
        y_(system_.vector_size()),
        dy_(system_.vector_size()),
        residual_(system_.vector_size()),
        profit_row_(1) {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const Lanes capacity = gather([&](std::size_t s) { return network.capacity(j, s); });
      columns_[j].capacity = capacity;
      columns_[j].profit = capacity * gather([&](std::size_t s) { return network.profit(j, s); });
    }
    right_side_.clear();
    for (std::size_t i = 0; i < network.rows(); ++i) {
      right_side_[i] = gather([&](std::size_t s) { return network.right_side(i, s); });
    }
    const Prices& prices = network.window().prices;
    for (std::size_t t = 0; t < steps_; ++t) {
      first_stage_profit_[t] =
          gather([&](std::size_t s) { return prices.step_hours * prices.day_ahead(t, s); });
    }
    first_stage_profit_[steps_] = all(-1);
    profit_row().right_side = gather([&](std::size_t s) { return -network.fixed_profit(s); });

    const Risk::Weights weights = network.window().risk.weights(1);
    tails_[0].profit = all(-profit_span);
    tails_[0].cost = probability() * all(-weights.least * profit_span);
    tails_[1].profit = all(profit_span);
    tails_[1].cost = probability() * all(weights.most * profit_span);
  }

  [[nodiscard]] const ScenarioSystem& system() const { return system_; }

  /// Starts from the duals of a risk-neutral trader who expects no large imbalance.
  void start(Lanes mu) {
    const Window& window = network_->window();
    const Prices& prices = window.prices;
    y_.clear();
    dy_.clear();
    profit_row().y = probability();
    profit_row().dy = zero();
    Lanes mean_price = zero();
    for (std::size_t t = 0; t < steps_; ++t) {
      y_[t] = probability() * gather([&](std::size_t s) {
                const double margin = (prices.shortfall(t, s) - prices.surplus(t, s)) / 4;
                return prices.step_hours *
                       std::min(std::max(prices.day_ahead(t, s), prices.surplus(t, s) + margin),
                                prices.shortfall(t, s) - margin);
              });
      mean_price += y_[t] * all(1 / (prices.step_hours * static_cast<double>(steps_)));
    }
    for (std::size_t t = 0; t < steps_; ++t) {
      for (std::size_t k = 0; k < network_->stores(); ++k) {
        const double efficiency = window.fleet.stores[k].steps[t].charge_efficiency;
        y_[network_->level_row(t, k)] = mean_price * all(-1 / std::max(1.0, efficiency));
      }
    }
    const Lanes weight = profit_row().y;
    for_each_arc([&](const auto& arc, Column& column) HWY_ATTR {
      column.start(hn::Neg(gather_rows(arc, column, y_.begin(), weight)), mu);
    });
    for (Tail& tail : tails_) tail.start(tail.cost - tail.profit * weight, mu);
  }

  /// Takes the step, factors the system there and sets up the predictor. Returns the
  /// complementarity. `first_stage` holds the bids and the threshold after the step.
  Lanes advance(StepLengths step, std::span<const double> first_stage, Regularisation lift) {
    const Lanes primal = all(step.primal);
    const Lanes dual = all(step.dual);
    for (std::size_t i = 0; i < y_.size(); ++i) y_[i] += dual * dy_[i];
    profit_row().y += dual * profit_row().dy;

    Lanes profit_side = remaining_side(first_stage);
    dy_.copy(residual_);
    system_.rows().clear();
    ScenarioSystem::Row* const rows = system_.rows().begin();
    Lanes* const side = dy_.begin();
    Lanes complementarity = zero();
    Lanes gamma = zero();
    const auto move = [&](auto& variable) HWY_ATTR {
      complementarity += variable.advance(primal, dual);
      gamma += variable.scaling * variable.profit * variable.profit;
      const Lanes flow = variable.x + variable.scaling * variable.predictor_pull();
      profit_side -= variable.profit * flow;
      return flow;
    };
    for_each_arc([&](const auto& arc, Column& column) HWY_ATTR {
      scatter_rows(arc, column, move(column), side);
      add_to_system(arc, column, rows);
    });
    for (Tail& tail : tails_) move(tail);
    profit_row().dy = profit_side;
    system_.factor(gamma, first_stage_profit_, lift);
    return complementarity;
  }

  void reduce(const Buffer<Lanes>& scratch, const Buffer<Lanes>& first_stage_side) {
    profit_row().dy = system_.reduce(dy_, profit_row().dy, scratch, first_stage_side);
  }

  void predict(std::span<const double> first_stage_change, Prediction& total) {
    Prediction prediction = total;
    for_each_push(first_stage_change, [&](Variable& variable, Lanes push) HWY_ATTR {
      variable.predict(variable.scaling * (push + variable.predictor_pull()), prediction);
    });
    total = prediction;
  }

  void set_up_corrector(Lanes mu) {
    dy_.copy(residual_);
    Lanes* const side = dy_.begin();
    Lanes profit_side = profit_row().residual;
    const auto flow_of = [&](const auto& variable) HWY_ATTR {
      const Lanes flow = variable.x + variable.scaling * variable.corrector_pull(mu);
      profit_side -= variable.profit * flow;
      return flow;
    };
    for_each_arc([&](const auto& arc, const Column& column)
                     HWY_ATTR { scatter_rows(arc, column, flow_of(column), side); });
    for (const Tail& tail : tails_) flow_of(tail);
    profit_row().dy = profit_side;
  }

  void correct(std::span<const double> first_stage_change, Lanes mu, Strain& total) {
    Strain strain = total;
    for_each_push(first_stage_change, [&](Variable& variable, Lanes push) HWY_ATTR {
      variable.correct(variable.scaling * (push + variable.corrector_pull(mu)), mu, strain);
    });
    total = strain;
  }

  /// Takes what these scenarios pay for the first stage off its reduced costs.
  void price_first_stage(std::span<double> reduced_costs) const {
    for (std::size_t t = 0; t <= steps_; ++t) {
      const Lanes balance = t < steps_ ? y_[t] : zero();
      reduced_costs[t] -= total(first_stage_profit_[t] * profit_row().y - balance);
    }
  }

  /// The dual cost is the Lagrangian's minimum over the boxes, so it is a bound for any y.
  void audit(Audit& audit, const Buffer<Lanes>& scratch) const {
    const Lanes weight = profit_row().y;
    Lanes dual = profit_row().right_side * weight;
    for (std::size_t i = 0; i < y_.size(); ++i) dual += right_side_[i] * y_[i];
    scratch.copy(residual_);
    Lanes profit_residual = profit_row().residual;
    for_each_arc([&](const auto& arc, const Column& column) HWY_ATTR {
      dual -= hn::Max(zero(), gather_rows(arc, column, y_.begin(), weight));
      scatter_rows(arc, column, column.x, scratch.begin());
      profit_residual -= column.profit * column.x;
    });
    for (const Tail& tail : tails_) {
      dual += hn::Min(zero(), tail.cost - tail.profit * weight);
      profit_residual -= tail.profit * tail.x;
      audit.primal_cost += total(tail.cost * tail.x);
    }
    Lanes energy_residual = zero();
    for (const Lanes& row : scratch) energy_residual = hn::Max(energy_residual, hn::Abs(row));
    audit.dual_cost += total(dual);
    audit.energy_residual = std::max(audit.energy_residual, largest(energy_residual));
    audit.profit_residual = std::max(audit.profit_residual, largest(hn::Abs(profit_residual)));
  }

  void read(Matrix& flows, ShadowPrices& prices) const {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const Scalars flow = unpack(columns_[j].capacity * columns_[j].x);
      for (std::size_t lane = 0; lane < width; ++lane) flows(j, scenario(lane)) = flow[lane];
    }
    for (std::size_t t = 0; t < steps_; ++t) {
      const Scalars price = unpack(y_[t]);
      for (std::size_t lane = 0; lane < width; ++lane) {
        prices.balance_eur_per_mw(t, scenario(lane)) += price[lane];
      }
    }
    const Scalars weight = unpack(profit_row().y);
    for (std::size_t lane = 0; lane < width; ++lane) prices.weights[scenario(lane)] += weight[lane];
  }

 private:
  struct Column : Variable {
    Lanes capacity;
    Lanes profit;  ///< At full capacity.
  };
  /// The profit above the threshold, or below it. Only these and the threshold have a cost.
  struct Tail : Variable {
    Lanes profit;
    Lanes cost;
  };
  struct ProfitRow {
    Lanes right_side, residual, y, dy;
  };

  [[nodiscard]] ProfitRow& profit_row() const { return profit_row_[0]; }

  [[nodiscard]] std::size_t scenario(std::size_t lane) const {
    return std::min(first_scenario_ + lane, network_->window().scenarios() - 1);
  }

  template <class Value>
  [[nodiscard]] HWY_INLINE Lanes gather(Value value) const {
    return pack([&](std::size_t lane) { return value(scenario(lane)); });
  }

  [[nodiscard]] Lanes probability() const {
    const std::size_t count = network_->window().scenarios();
    return gather([&](std::size_t s) {
      const std::size_t copies = s + 1 < count ? 1 : first_scenario_ + width - s;
      return 1 / static_cast<double>(count * copies);
    });
  }

  /// Sets the residuals to what the first stage leaves of the right sides.
  Lanes remaining_side(std::span<const double> first_stage) {
    residual_.copy(right_side_);
    Lanes profit = profit_row().right_side;
    for (std::size_t t = 0; t < steps_; ++t) residual_[t] += all(first_stage[t]);
    for (std::size_t t = 0; t <= steps_; ++t)
      profit -= first_stage_profit_[t] * all(first_stage[t]);
    return profit_row().residual = profit;
  }

  template <class Visit>
  HWY_INLINE void for_each_arc(Visit visit) const {
    Column* column = columns_.begin();
    for (const Network::Arc& arc : network_->arcs()) visit(arc, *column++);
  }

  /// Finishes dy, and visits each variable with its entry of A'dy.
  template <class Visit>
  HWY_INLINE void for_each_push(std::span<const double> first_stage_change, Visit visit) {
    system_.expand(first_stage_change, dy_, profit_row().dy);
    const Lanes weight_change = profit_row().dy;
    const Lanes* const dy = dy_.begin();
    for_each_arc([&](const auto& arc, Column& column)
                     HWY_ATTR { visit(column, gather_rows(arc, column, dy, weight_change)); });
    for (Tail& tail : tails_) visit(tail, tail.profit * weight_change);
  }

  /// The column times a vector over the rows.
  static HWY_INLINE Lanes gather_rows(const Network::Arc& arc, const Column& column,
                                      const Lanes* rows, Lanes profit_row) {
    Lanes product = all(arc.first.value) * rows[arc.first.row];
    if (arc.second) product += all(arc.second->value) * rows[arc.second->row];
    return column.capacity * product + column.profit * profit_row;
  }

  /// Takes `share` of the column off a vector over the rows.
  static HWY_INLINE void scatter_rows(const Network::Arc& arc, const Column& column, Lanes share,
                                      Lanes* rows) {
    const Lanes flow = column.capacity * share;
    rows[arc.first.row] -= all(arc.first.value) * flow;
    if (arc.second) rows[arc.second->row] -= all(arc.second->value) * flow;
  }

  static HWY_INLINE void add_to_system(const Network::Arc& arc, const Column& column,
                                       ScenarioSystem::Row* rows) {
    const Lanes scaling = column.scaling;
    const Lanes profit = column.profit;
    const Lanes first = all(arc.first.value) * column.capacity;
    const Lanes scaled = first * scaling;
    rows[arc.first.row].diagonal += scaled * first;
    rows[arc.first.row].border += scaled * profit;
    if (!arc.second) return;
    const Lanes second = all(arc.second->value) * column.capacity;
    ScenarioSystem::Row& row = rows[arc.second->row];
    row.diagonal += second * scaling * second;
    row.border += second * scaling * profit;
    (arc.role == Network::Role::level ? rows[arc.first.row].to_next : row.to_balance) +=
        scaled * second;
  }

  const Network* network_;
  std::size_t first_scenario_;
  std::size_t steps_;
  ScenarioSystem system_;
  Buffer<Column> columns_;
  Buffer<Tail> tails_;
  Buffer<Lanes> first_stage_profit_;
  Buffer<Lanes> right_side_;
  Buffer<Lanes> y_;
  Buffer<Lanes> dy_;  ///< Holds the right side of the normal equations until they are solved.
  Buffer<Lanes> residual_;
  Buffer<ProfitRow> profit_row_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
