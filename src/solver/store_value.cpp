// A lone store is solved by dynamic programming. The least cost of reaching a level is convex and
// piecewise linear: a lowest level, and a list of offers to raise it in order of price. Each step
// adds two offers, to charge and to forgo a discharge. Its lower limit then takes the cheapest
// offers, and its upper limit strikes the dearest. Going back in time, the worth of a MWh stays as
// it is, except that it cannot lie below an offer that was taken, or above one that was struck.
#include "solver/store_value.hpp"

#include <algorithm>
#include <limits>
#include <optional>

namespace derfolio {
namespace {

constexpr double unbounded = std::numeric_limits<double>::max();

/// The least cost of bringing a store to each level that it can reach, as offers in order of price.
class Offers {
 public:
  explicit Offers(double level_mwh) : lowest_(level_mwh), highest_(level_mwh) {}

  void pass_time(double keep, double draw_mwh) {
    lowest_ = keep * lowest_ - draw_mwh;
    highest_ = keep * highest_ - draw_mwh;
    for (Offer& offer : offers_) offer = {offer.price / keep, offer.mwh * keep};
  }

  void add_rise(double price, double mwh) {
    insert({price, mwh});
    highest_ += mwh;
  }
  void add_fall(double price, double mwh) {
    insert({price, mwh});
    lowest_ -= mwh;
  }

  /// Returns the price of the dearest offer that it took.
  double raise_lowest(double level_mwh) {
    const auto [price, used_up] = use(offers_.begin(), offers_.end(), level_mwh - lowest_);
    offers_.erase(offers_.begin(), offers_.begin() + used_up);
    lowest_ = std::max(lowest_, level_mwh);
    return price.value_or(-unbounded);
  }

  /// Returns the price of the cheapest offer that it struck.
  double lower_highest(double level_mwh) {
    const auto [price, used_up] = use(offers_.rbegin(), offers_.rend(), highest_ - level_mwh);
    offers_.erase(offers_.end() - used_up, offers_.end());
    highest_ = std::min(highest_, level_mwh);
    return price.value_or(unbounded);
  }

 private:
  /// An amount of energy by which the level can be raised, at one price.
  struct Offer {
    double price;
    double mwh;
  };
  /// What taking energy from one end of the offers came to: the marginal price, and how many offers
  /// it emptied.
  struct Use {
    std::optional<double> last_price;
    std::ptrdiff_t used_up = 0;
  };

  void insert(Offer offer) {
    if (offer.mwh <= 0) return;
    offers_.insert(std::ranges::upper_bound(offers_, offer.price, {}, &Offer::price), offer);
  }

  template <class Iterator>
  static Use use(Iterator offer, Iterator end, double mwh) {
    Use result;
    for (; offer != end && mwh > 0; ++offer) {
      const double part = std::min(mwh, offer->mwh);
      mwh -= part;
      offer->mwh -= part;
      result.last_price = offer->price;
      if (offer->mwh == 0) ++result.used_up;
    }
    return result;
  }

  std::vector<Offer> offers_;
  double lowest_;
  double highest_;
};

double discharge_gain(const Store& store, const StoreMarket& market, std::size_t t) {
  return market.eur_per_mw[t] - market.wear_weight * market.step_hours * store.wear_eur_per_mwh;
}

}  // namespace

std::vector<double> stored_energy_values(const Store& store, const StoreMarket& market) {
  const std::size_t steps = store.steps.size();
  std::vector<double> floors(steps);
  std::vector<double> caps(steps);
  Offers offers(store.start_mwh);
  for (std::size_t t = 0; t < steps; ++t) {
    const Store::Step& step = store.steps[t];
    const double mwh_in = market.step_hours * step.charge_efficiency;
    const double mwh_out = market.step_hours / store.discharge_efficiency;
    offers.pass_time(store.keep, step.draw_mwh);
    offers.add_rise(market.eur_per_mw[t] / mwh_in, mwh_in * step.charge_limit_mw);
    offers.add_fall(discharge_gain(store, market, t) / mwh_out, mwh_out * step.discharge_limit_mw);
    floors[t] = offers.raise_lowest(t + 1 < steps ? step.low_mwh : store.end_mwh);
    caps[t] = offers.lower_highest(t + 1 < steps ? step.high_mwh : store.end_mwh);
  }
  std::vector<double> values(steps + 1);
  for (std::size_t t = steps; t-- > 0;) {
    values[t] = std::min(std::max(store.keep * values[t + 1], floors[t]), caps[t]);
  }
  values.pop_back();
  return values;
}

double store_value(const Store& store, const StoreMarket& market,
                   std::span<const double> energy_values) {
  const double dt = market.step_hours;
  double value =
      energy_values.front() * store.keep * store.start_mwh - energy_values.back() * store.end_mwh;
  for (std::size_t t = 0; t < store.steps.size(); ++t) {
    const Store::Step& step = store.steps[t];
    const double worth = energy_values[t];
    const double charging = worth * dt * step.charge_efficiency - market.eur_per_mw[t];
    const double discharging =
        discharge_gain(store, market, t) - worth * dt / store.discharge_efficiency;
    value += step.charge_limit_mw * std::max(0.0, charging) +
             step.discharge_limit_mw * std::max(0.0, discharging) - worth * step.draw_mwh;
    if (t + 1 == store.steps.size()) break;
    const double holding = store.keep * energy_values[t + 1] - worth;
    value += holding * (holding > 0 ? step.high_mwh : step.low_mwh);
  }
  return value;
}

}  // namespace derfolio
