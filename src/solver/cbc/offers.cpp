// Offers of reserve, as first-stage decisions. docs/offers.md has the model.
#include <algorithm>
#include <cmath>

#include "derfolio/market/delivery.hpp"
#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {
namespace {

using Role = WindowLp::Role;

/// An offer of nothing would meet any minimum duration.
constexpr double smallest_lasting_offer_mw = 1e-3;

/// Adds the offers of all auctions to a model, and shares them out among the assets.
class OfferBuilder {
 public:
  explicit OfferBuilder(Model& model)
      : model_(&model),
        problem_(&model.problem()),
        unit_(*problem_),
        stores_(problem_->fleet.stores.size(), {Duty(*problem_), Duty(*problem_)}),
        generators_(problem_->fleet.generators.size(), {Duty(*problem_), Duty(*problem_)}) {}

  std::vector<Duties> run() {
    for (std::size_t a = 0; a < auctions().size(); ++a) {
      on_.emplace_back();
      for (std::size_t t = 0; t < problem_->steps(); ++t) share_out(a, t, offer(a, t));
      if (is_free()) starts_.push_back(require_duration(a));
    }
    for (const std::size_t i : unit_.stores) add_store_readiness(*model_, i, stores_[i]);
    for (const std::size_t i : unit_.generators)
      add_generator_readiness(*model_, i, generators_[i]);
    for (std::size_t t = 0; t < problem_->steps() && is_free() && one_direction(); ++t)
      require_one_direction(t);
    if (!problem_->sold) tighten();
    return std::move(stores_);
  }

 private:
  [[nodiscard]] const std::vector<ReserveTerms::Auction>& auctions() const {
    return problem_->reserve.auctions;
  }
  [[nodiscard]] const Product& product(std::size_t a) const {
    return products.at(auctions()[a].product);
  }

  /// Whether the times of the offers are yet to be chosen.
  [[nodiscard]] bool is_free() const { return !problem_->sold && model_->sketch() == nullptr; }

  [[nodiscard]] bool one_direction() const { return problem_->reserve.one_direction; }
  [[nodiscard]] bool is_alone() const { return unit_.stores.size() + unit_.generators.size() == 1; }

  [[nodiscard]] double least_mw() const {
    const ReserveTerms& terms = problem_->reserve;
    return std::max(terms.min_bid_mw, terms.min_steps > 1 ? smallest_lasting_offer_mw : 0);
  }

  /// The most that the assets could stand for. A battery's called flow has no baseline against it.
  [[nodiscard]] double reach_mw(std::size_t a, std::size_t t) const {
    const double called = std::ranges::max(auctions()[a].activation.row(t));
    double mw = 0;
    for (const Generator& plant : problem_->fleet.generators) {
      if (plant.serves.at(product(a).service)) mw += plant.size_mw;
    }
    for (const Store& store : problem_->fleet.stores) {
      if (!store.serves.at(product(a).service)) continue;
      const Store::Step& step = store.steps[t];
      const bool swings = store.has_demand || called == 0;
      if (swings || product(a).up) mw += step.discharge_limit_mw;
      if (swings || !product(a).up) mw += step.charge_limit_mw;
    }
    return std::min(mw, auctions()[a].volume_mw[t]);
  }

  Expression offer(std::size_t a, std::size_t t) {
    if (const auto& sold = problem_->sold) return sold->reserve[a].accepted_mw(t, 0);
    const double least = least_mw();
    const double most = reach_mw(a, t);
    Expression& on = on_[a].emplace_back();
    if (most <= 0 || most < least * (1 - 1e-12)) return {};
    const auto sketched = [&](std::size_t step) {
      return model_->sketch()->reserve[a].offered_mw(step, 0) > smallest_lasting_offer_mw / 2;
    };
    if (!is_free() && !sketched(t)) return {};
    // A run of a sketch is taken or left as a whole.
    const bool goes_on = !is_free() && t > 0 && sketched(t - 1);
    on = goes_on ? on_[a][t - 1] : model_->binary({"offers", a, {t}}, Rank::first_stage);
    Expression mw = model_->variable({"offer", a, {t}}, 0, std::max(least, most));
    model_->at_most(least * on, mw);
    model_->at_most(mw, std::max(least, most) * on);
    return mw;
  }

  /// In each scenario, the assets stand for the whole offer. Only one that is sold can fall short.
  void share_out(std::size_t a, std::size_t t, const Expression& offer_mw) {
    if (offer_mw.terms.empty() && offer_mw.constant == 0) return;
    const ReserveTerms::Auction& auction = auctions()[a];
    ReserveTrade& trade = model_->result().reserve[a];
    for (Cell cell{t, 0}; cell.s < problem_->scenarios(); ++cell.s) {
      const double activation = auction.activation(t, cell.s);
      Expression ready;
      const auto share = [&](const auto& assets, std::vector<Duties>& duties, auto& tables) {
        for (std::size_t i = 0; i < assets.size(); ++i) {
          if (!assets[i].serves.at(product(a).service)) continue;
          const Expression mw =
              is_alone() && !problem_->sold ? offer_mw : model_->variable({"share", a, cell});
          Duty& duty = product(a).up ? duties[i].up : duties[i].down;
          duty.called_mw[cell] += activation * mw;
          duty.held_mw[cell] += (1 - activation) * mw;
          model_->report(mw, tables[i], cell);
          ready += mw;
        }
      };
      share(problem_->fleet.stores, stores_, trade.store_mw);
      share(problem_->fleet.generators, generators_, trade.generator_mw);
      if (problem_->sold) {
        model_->at_most(ready, offer_mw);
        model_->earn(cell.s, model_->step_hours() * activation * auction.penalty_eur_per_mwh[t] *
                                 (ready - offer_mw));
      } else if (!is_alone()) {
        model_->equate(ready, offer_mw);
      }

      const Expression called = product(a).sign() * activation * offer_mw;
      model_->feed_in(cell, -1 * called);
      model_->earn(cell.s, model_->step_hours() * (auction.price_eur_per_mwh[t] * called +
                                                   auction.capacity_eur_per_mw_hour[t] * ready));
      model_->report(offer_mw, trade.offered_mw, cell);
      model_->report(ready, trade.accepted_mw, cell);
      model_->report(activation * offer_mw, trade.called_mw, cell);
    }
  }

  /// Whether the least offer fits in from this step on. A dive would try every start to find out.
  [[nodiscard]] bool can_last(std::size_t a, std::size_t first) const {
    const std::size_t steps = problem_->reserve.min_steps;
    if (first + steps > problem_->steps()) return false;
    if (!is_alone() || unit_.stores.empty()) return true;
    const Store& store = problem_->fleet.stores[unit_.stores.front()];
    const Store::Step& step = store.steps[first];
    const double called = std::ranges::min(auctions()[a].activation.row(first, steps));
    const double mwh = called * least_mw() * static_cast<double>(steps) * model_->step_hours() *
                       (product(a).up ? 1 / store.discharge_efficiency : step.charge_efficiency);
    return store.has_demand || mwh <= step.high_mwh - step.low_mwh + 1e-9;
  }

  /// Each start within the last steps keeps the offer on.
  /// Returns the starts, if an offer must outlast a step.
  std::vector<Expression> require_duration(std::size_t a) {
    const std::vector<Expression>& on = on_[a];
    const std::size_t steps = problem_->reserve.min_steps;
    std::vector<Expression> starts;
    for (std::size_t t = 0; t < on.size() && steps > 1; ++t) {
      starts.push_back(can_last(a, t) ? model_->binary({"starts", a, {t}}, Rank::start) : 0);
      model_->at_most(on[t] - (t > 0 ? on[t - 1] : 0), starts[t]);
      Expression recent;
      for (std::size_t k = t + 1 - std::min(t + 1, steps); k <= t; ++k) recent += starts[k];
      model_->at_most(recent, on[t]);
    }
    return starts;
  }

  // The relaxation would offer both directions by halves, and so never fill or empty a battery.
  // These rows take that away, and no schedule with whole decisions.
  void tighten() {
    for (const std::size_t i : unit_.stores) {
      if (problem_->fleet.stores[i].has_demand) continue;
      for (const Cell cell : model_->cells()) {
        for (const bool up : {true, false}) {
          if (is_alone() && least_mw() > 0) rule_out_opposite_flow(i, cell, up);
          if (is_free() && one_direction()) limit_energy_of_run(i, cell, up);
        }
      }
    }
  }

  /// A battery that alone answers a call cannot flow the other way.
  void rule_out_opposite_flow(std::size_t store, Cell cell, bool up) {
    const Store::Step& step = problem_->fleet.stores[store].steps[cell.t];
    const double limit = up ? step.charge_limit_mw : step.discharge_limit_mw;
    const Expression opposite = model_->flow(up ? Role::charge : Role::discharge, store, cell);
    for (std::size_t a = 0; a < auctions().size(); ++a) {
      const Expression& on = on_[a][cell.t];
      if (product(a).up == up && auctions()[a].activation(cell.t, cell.s) > 0 && !on.terms.empty())
        model_->at_most(opposite, limit * (1 - on));
    }
  }

  /// No opposite offer fits between two within the minimum duration. So over that time the calls
  /// move at most the battery's content, and what its baseline puts back.
  void limit_energy_of_run(std::size_t index, Cell from, bool up) {
    const std::size_t end = from.t + problem_->reserve.min_steps;
    if (problem_->reserve.min_steps < 2 || end > problem_->steps()) return;
    const Store& store = problem_->fleet.stores[index];
    const Store::Step& step = store.steps[from.t];
    Expression runs;
    for (std::size_t a = 0; a < auctions().size(); ++a) {
      for (std::size_t t = from.t; t < end && product(a).up == up; ++t)
        runs += t == from.t ? on_[a][t] : starts_[a][t];
    }
    const double dt = model_->step_hours();
    Expression moved;
    for (Cell cell = from; cell.t < end; ++cell.t) {
      const Expression out = dt / store.discharge_efficiency * stores_[index].up.called_mw[cell];
      const Expression in = dt * step.charge_efficiency * stores_[index].down.called_mw[cell];
      const Expression back =
          up ? dt * step.charge_efficiency * model_->flow(Role::charge, index, cell)
             : dt / store.discharge_efficiency * model_->flow(Role::discharge, index, cell);
      moved += out + in - back;
    }
    model_->at_most(moved, (step.high_mwh - step.low_mwh) * runs);
  }

  void require_one_direction(std::size_t t) {
    for (std::size_t up = 0; up < on_.size(); ++up) {
      for (std::size_t down = 0; down < on_.size(); ++down) {
        if (product(up).up && !product(down).up) model_->at_most(on_[up][t] + on_[down][t], 1);
      }
    }
  }

  Model* model_;
  const Problem* problem_;
  ReserveUnit unit_;
  std::vector<Duties> stores_;
  std::vector<Duties> generators_;
  std::vector<std::vector<Expression>> on_;  ///< This and the next are by auction and step.
  std::vector<std::vector<Expression>> starts_;
};

}  // namespace

std::vector<Duties> add_offers(Model& model) { return OfferBuilder(model).run(); }

}  // namespace derfolio::cbc
