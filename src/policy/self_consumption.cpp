// The aggregator of Córdoba's section 4.4. docs/households.md has its formulas.
#include <algorithm>
#include <deque>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "policy/policies.hpp"

namespace derfolio {
namespace {

/// By sample, what a house can keep up over a block, if `drain_kwh` leaves it before the block
/// ends.
std::vector<double> bands_kw(const HomePool& pool, std::span<const double> levels_kwh,
                             std::span<const double> drain_kwh, Hours block, bool up) {
  const HomeBattery& battery = *pool.battery;
  const auto [rated_kw, rated_kwh] = pool.rating;
  const double kw_per_kwh = pool.terms.safety_factor / block.value() *
                            (up ? battery.average_efficiency : 1 / battery.average_efficiency);
  std::vector<double> bands(levels_kwh.size());
  for (std::size_t i = 0; i < bands.size() && rated_kwh > 0; ++i) {
    const double left = levels_kwh[i] - drain_kwh[i];
    const double spare =
        up ? left - battery.soc_min * rated_kwh : battery.soc_max * rated_kwh - left;
    bands[i] = std::clamp(kw_per_kwh * spare, 0.0, rated_kw);
  }
  return bands;
}

/// Bids the sites' forecast, and offers as reserve what the home batteries are expected to have
/// left.
class Aggregator final : public BidPolicy, public DispatchPolicy {
 public:
  Aggregator(const ReserveBidder& bidder, std::vector<HomePool> pools)
      : bidder_(bidder), pools_(std::move(pools)) {}

  Orders bid(const Gate& gate, const Situation& now) override {
    const Information& known = now.known;
    const StepRange steps = gate.delivery;
    Orders orders;
    if (gate.kind == Gate::Kind::day_ahead) {
      for (std::size_t t = steps.first; t < steps.end(); ++t)
        orders.energy_mw.push_back(known.site_forecast(t, Information::Sites::all).value());
      return orders;
    }
    for (const std::size_t p : known.traded()) {
      ReserveOffer& offer = orders.reserve.emplace_back(
          ReserveOffer{.power_mw = Matrix(steps.count, known.reserve_paths())});
      for (std::size_t t = steps.first; t < steps.end(); ++t)
        offer.prices.push_back(bidder_.price(p, t, known.usual_reserve_price(p, t)));
    }
    drop_past_offers(known);
    for (std::size_t path = 0; path < offers_.size() && !orders.reserve.empty(); ++path) {
      auto offer = make_offer(steps, now, path);
      if (!offer) continue;
      for (std::size_t k = 0; k < steps.count; ++k)
        orders.reserve[offer->bands.trade].power_mw(k, path) = offer->power.value();
      offers_[path].push_back(*std::move(offer));
    }
    return orders;
  }

  void set(const Situation& now, Setpoints& out) override {
    drop_past_offers(now.known);
    for (const auto& offers : offers_) {
      const bool is_due = !offers.empty() && offers.front().steps.first <= now.known.now();
      out.bands.push_back(is_due ? &offers.front().bands : nullptr);
    }
  }

 private:
  /// An offer for one block, and each house's part in it.
  struct Offer {
    StepRange steps;
    HouseBands bands;
    Mw power = {};
  };

  void drop_past_offers(const Information& known) {
    offers_.resize(known.reserve_paths());
    for (auto& offers : offers_) {
      while (!offers.empty() && offers.front().steps.end() <= known.now()) offers.pop_front();
    }
  }

  [[nodiscard]] std::optional<Offer> make_offer(StepRange block, const Situation& now,
                                                std::size_t path) const {
    const auto traded = now.known.traded();
    const auto serves = [](const HomePool& pool, std::size_t product) {
      return pool.terms.serves.at(products.at(product).service);
    };
    Mwh excess;
    for (std::size_t i = 0; i < pools_.size(); ++i) {
      if (std::ranges::none_of(traded, [&](std::size_t p) { return serves(pools_[i], p); }))
        continue;
      excess += Mwh(pools_[i].in_mega(now.state.house_kwh[i].row(path))) -
                bidder_.up_above_soc * pools_[i].capacity();
    }
    const bool up = excess > Mwh();
    const auto product =
        std::ranges::find_if(traded, [&](std::size_t p) { return products.at(p).up == up; });
    const ReserveRules& rules = now.known.reserve_rules();
    const Hours length(static_cast<double>(block.count) * now.known.time().step_hours());
    if (product == traded.end() ||
        60 * length.value() < static_cast<double>(rules.min_duration.count()))
      return {};

    Offer offer{block, {static_cast<std::size_t>(product - traded.begin())}};
    for (std::size_t i = 0; i < pools_.size(); ++i) {
      auto& bands = offer.bands.kw.emplace_back();
      if (!serves(pools_[i], *product)) continue;
      bands = bands_kw(pools_[i], now.state.house_kwh[i].row(path),
                       expected_drain_kwh(i, block.end(), now, path), length, up);
      offer.power += Mw(pools_[i].in_mega(bands));
    }
    // An offer that meets the minimum exactly must not fail it by rounding.
    if (offer.power <= Mw() || offer.power + Mw(1e-9) < Mw(rules.min_bid_mw)) return {};
    return offer;
  }

  /// By sample, from now up to a step. What is awarded already is expected to be called in full.
  [[nodiscard]] std::vector<double> expected_drain_kwh(std::size_t pool, std::size_t end,
                                                       const Situation& now,
                                                       std::size_t path) const {
    const Information& known = now.known;
    const double dt = known.time().step_hours();
    std::vector<double> drain(pools_[pool].shares.size());
    add_rows(drain, dt, known.house_forecast_kw(pool, {known.now(), end - known.now()}));
    for (const auto& [steps, bands, power] : offers_[path]) {
      if (bands.kw[pool].empty()) continue;
      const std::size_t window = known.time().window_at(steps.first);
      const ReserveAward& award = now.sold[window].reserve[bands.trade];
      double hours = 0;
      for (std::size_t t = std::max(known.now(), steps.first); t < steps.end(); ++t)
        hours +=
            dt * (Mw(award.accepted_mw(t - known.time().windows()[window].first, path)) / power);
      add_scaled(drain, products.at(award.product).sign() * hours, bands.kw[pool]);
    }
    return drain;
  }

  ReserveBidder bidder_;
  std::vector<HomePool> pools_;
  std::vector<std::deque<Offer>>
      offers_;  ///< By reserve path: those that are made and not yet over.
};

}  // namespace

Strategy make_self_consumption(const ReserveBidder& bidder, std::vector<HomePool> pools) {
  const auto aggregator = std::make_shared<Aggregator>(bidder, std::move(pools));
  return {aggregator, aggregator};
}

}  // namespace derfolio
