#include <algorithm>
#include <utility>

#include "policy/greedy.hpp"

namespace derfolio {
namespace {

/// The power that a portfolio can spare in one direction.
struct SparePower {
  /// That of some of its assets.
  struct Part {
    double mw = 0;  ///< Negative if the assets need that power for themselves.
    double rating_mw = 0;

    /// An expected error is offered only as far as the assets could stand in for it.
    [[nodiscard]] double with(double error_mw) const { return mw + std::min(error_mw, rating_mw); }
  };

  void add(Serves serves, Part asset) {
    const auto join = [&](bool counts, Part& part) {
      if (counts) part = {part.mw + asset.mw, part.rating_mw + asset.rating_mw};
    };
    join(serves[0] || serves[1], all);
    for (std::size_t i = 0; i < serves.size(); ++i) join(serves[i], by_service[i]);
  }

  Part all;
  std::array<Part, 2> by_service;
};

/// The bids of one direction for one step.
struct DirectionBids {
  Earnings earnings;
  std::array<double, 2> usual_mw{};
  std::array<double, 2> quantity_factor{};
  SparePower plants;
  double grid_room_mw = std::numeric_limits<double>::infinity();

  /// By service. The one that pays more gets the spare power up to its usual volume, and the other
  /// the rest. `error_mw` is what the sites are expected to add to it.
  [[nodiscard]] std::array<double, 2> offers_mw(const SparePower& spare, double error_mw) const {
    const Serves served{spare.by_service[0].rating_mw > 0, spare.by_service[1].rating_mw > 0};
    const bool secondary_first = served[secondary_reserve] &&
                                 earnings.best(served) == earnings.by_service[secondary_reserve];
    const std::size_t first = secondary_first ? secondary_reserve : replacement_reserve;
    std::array<double, 2> offers{};
    double rest = spare.all.with(error_mw);
    for (const std::size_t i : {first, 1 - first}) {
      if (!served[i] || earnings.by_service[i] == Earnings::nothing) continue;
      double mw = std::min(rest, spare.by_service[i].with(error_mw));
      mw = std::max(0.0, i == first ? std::min(mw, usual_mw[i]) : mw);
      rest -= mw;
      offers[i] = std::min(quantity_factor[i] * mw, grid_room_mw - offers[1 - i]);
    }
    return offers;
  }
};

/// Sells the forecast less what the pools usually charge, and offers spare power as reserve.
class GreedyBids final : public BidPolicy {
 public:
  GreedyBids(const ReserveBidder& bidder, std::shared_ptr<UsualWindows> usual)
      : bidder_(bidder), usual_(std::move(usual)) {}

  Orders bid(const Gate& gate, const Situation& now) override {
    const Information& known = now.known;
    const UsualWindow& window = usual_->at(gate.delivery.first, known);
    if (gate.kind == Gate::Kind::day_ahead) return {.energy_mw = window.bids_mw};

    const UsualWindow& present = usual_->at(known.now(), known);
    excess_mwh_ = Matrix(present.courses.size(), known.scenarios());
    for (std::size_t i = 0; i < excess_mwh_.rows(); ++i) {
      const Mwh usual = present.courses[i].level(known.now() - present.steps.first);
      for (std::size_t s = 0; s < excess_mwh_.cols(); ++s)
        excess_mwh_(i, s) = (now.state.level(i, s) - usual).value();
    }
    const ReserveOffer nothing{std::vector<std::optional<EurPerMwh>>(gate.delivery.count),
                               Matrix(gate.delivery.count, known.scenarios())};
    Orders orders{.reserve = std::vector(known.traded().size(), nothing)};
    for (std::size_t k = 0; k < gate.delivery.count; ++k)
      offer(known, window, gate.delivery.first + k, k, orders.reserve);
    return orders;
  }

 private:
  /// Downward, and upward. It also names the offers' prices.
  std::array<DirectionBids, 2> open_step(const Information& known, const UsualWindow& window,
                                         std::size_t step, std::size_t k,
                                         std::vector<ReserveOffer>& offers) const {
    const std::size_t t = step - window.steps.first;
    std::array<DirectionBids, 2> bids;
    for (std::size_t a = 0; a < offers.size(); ++a) {
      const std::size_t p = known.traded()[a];
      const Product& product = products[p];
      const auto price = offers[a].prices[k] =
          bidder_.price(p, step, known.usual_reserve_price(p, step));
      if (!price) continue;
      DirectionBids& side = bids[product.up ? 1 : 0];
      side.earnings.by_service[product.service] = product.sign() * price->value();
      side.usual_mw[product.service] = known.usual_reserve_volume(p, step).value_or(Mw()).value();
      side.quantity_factor[product.service] = bidder_.by_product[p]->quantity_factor;
    }
    for (const Generator& plant : window.forecast.fleet.generators) {
      bids[0].plants.add(plant.serves,
                         {plant.follows_host() ? plant.band[t].down_mw : 0, plant.size_mw});
      bids[1].plants.add(plant.serves, {plant.follows_host() ? plant.band[t].up_mw : plant.size_mw,
                                        plant.size_mw});
    }
    if (const auto& limit = window.forecast.limit) {
      bids[0].grid_room_mw = limit->import_mw + window.bids_mw[t];
      bids[1].grid_room_mw = limit->export_mw - window.bids_mw[t];
    }
    return bids;
  }

  /// Fills in row `k` of the offers.
  void offer(const Information& known, const UsualWindow& window, std::size_t step, std::size_t k,
             std::vector<ReserveOffer>& offers) const {
    const std::size_t t = step - window.steps.first;
    const auto [downward, upward] = open_step(known, window, step, k, offers);
    const Hours block(std::chrono::duration<double>(known.reserve_rules().block) /
                      std::chrono::hours(1));
    const auto error_mw = expected_error_mw(known, step);
    const auto traded = known.traded();
    for (std::size_t s = 0; s < error_mw.size(); ++s) {
      const double price = known.is_price_published(step) ? known.day_ahead_prices(step)[s]
                                                          : known.price_forecast(step).value();
      SparePower down = downward.plants;
      SparePower up = upward.plants;
      for (std::size_t i = 0; i < window.courses.size(); ++i) {
        const Store& store = window.courses[i].store();
        const double restoring =
            window.courses[i].restoring(t, Mwh(excess_mwh_(i, s)), block).value();
        // What it could keep up for a whole block.
        const Store::Step& limits = store.steps[t];
        const double rating_mw =
            std::min(limits.charge_limit_mw, (limits.high_mwh - limits.low_mwh) / block.value());
        const bool pays_up = upward.earnings.best(store.serves) - price > wear_one_way(store);
        const bool pays_down = downward.earnings.best(store.serves) + price > wear_one_way(store);
        up.add(store.serves, {pays_up ? restoring : 0, rating_mw});
        down.add(store.serves, {pays_down ? -restoring : 0, rating_mw});
      }
      const std::array by_direction{downward.offers_mw(down, -error_mw[s]),
                                    upward.offers_mw(up, error_mw[s])};
      for (std::size_t a = 0; a < offers.size(); ++a) {
        const Product& product = products[traded[a]];
        offers[a].power_mw(k, s) = by_direction[product.up ? 1 : 0][product.service];
      }
    }
  }

  /// By scenario: how far the sites are expected to exceed their forecast in a step.
  [[nodiscard]] std::vector<double> expected_error_mw(const Information& known,
                                                      std::size_t step) const {
    using enum ReserveBidding::ExpectedError;
    const bool is_latest = bidder_.expected_error == latest;
    const std::size_t back = is_latest ? step + 1 - known.now() : known.time().steps_per_day();
    if (bidder_.expected_error == none || back > step || step - back >= known.now())
      return std::vector<double>(known.scenarios());
    // The day before is news only to a forecast that is older still.
    const auto sites =
        is_latest ? Information::Sites::all : Information::Sites::with_persistence_forecast;
    auto errors = known.site_output_mw(step - back, sites);
    const Mw forecast = known.site_forecast(is_latest ? step - back : step, sites);
    for (double& error : errors) error -= forecast.value();
    return errors;
  }

  ReserveBidder bidder_;
  std::shared_ptr<UsualWindows> usual_;
  Matrix excess_mwh_;  ///< By store and scenario: how far it is above its usual level at the gate.
};

/// Sells day-ahead what a plan has decided.
class PlannedBids final : public BidPolicy {
 public:
  explicit PlannedBids(std::span<const Position> sold) : sold_(sold) {}

  Orders bid(const Gate& gate, const Situation& now) override {
    return {.energy_mw = sold_[now.known.time().window_at(gate.delivery.first)].bids_mw};
  }

 private:
  std::span<const Position> sold_;
};

}  // namespace

Strategy make_greedy(const ReserveBidder& bidder, std::span<const Position> sold) {
  const auto usual = std::make_shared<UsualWindows>();
  if (sold.empty())
    return {std::make_shared<GreedyBids>(bidder, usual), make_merit_order_dispatch(usual)};
  return {std::make_shared<PlannedBids>(sold), make_merit_order_dispatch(usual)};
}

}  // namespace derfolio
