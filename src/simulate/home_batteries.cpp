// The battery of Córdoba's sections 4.3 and 4.4. docs/households.md has its formulas.
#include "simulate/home_batteries.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/delivery.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {

HomePool::HomePool(const HouseholdPool& pool, std::span<const double> sizes)
    : units(sizes[0]),
      rating(HouseholdPool::rating(sizes)),
      shares(pool.houses().shares),
      battery(&pool.battery()),
      terms(pool.terms()) {}

double HomePool::in_mega(std::span<const double> by_sample) const {
  return mega_per_kilo * units * dot(shares, by_sample);
}

std::vector<HomePool> home_pools(const Study& study, const Portfolio& portfolio) {
  std::vector<HomePool> pools;
  for (const AssetSlot* slot : households_in(study, portfolio))
    pools.emplace_back(*slot->households(), slot->sizes_in(portfolio));
  return pools;
}

HomeBatteries::HomeBatteries(const Environment& environment, const Portfolio& portfolio)
    : study_(&environment.study()),
      paths_(environment.reserve_paths()),
      pools_(home_pools(*study_, portfolio)),
      steps_(pools_.size()) {
  for (const AssetSlot* slot : households_in(*study_, portfolio))
    assets_.push_back(slot->households());
}

std::vector<Matrix> HomeBatteries::first_levels_kwh() const {
  std::vector<Matrix> levels;
  for (const HomePool& pool : pools_) {
    const HomeBattery& battery = *pool.battery;
    levels.emplace_back(
        paths_, pool.shares.size(),
        pool.rating.kwh * std::lerp(battery.soc_min, battery.soc_max, battery.edge));
  }
  return levels;
}

void HomeBatteries::describe_meters(Devices& devices, StepRange steps) const {
  for (std::size_t i = 0; i < pools_.size(); ++i) {
    auto& crossing = devices.meters[i].crossing_mw = steps.of(assets_[i]->houses().crossing_kw);
    for (double& power : crossing) power *= mega_per_kilo * pools_[i].units;
  }
}

void HomeBatteries::run(std::size_t step, const Setpoints& setpoints, const Problem& truth,
                        State& state) {
  const auto& [schedule, t, all_bands] = setpoints;
  for (std::size_t path = 0; path < paths_; ++path) {
    const HouseBands* bands = all_bands[path];
    double call = 0;
    if (bands != nullptr) {
      const ReserveTrade& trade = schedule.reserve[bands->trade];
      call =
          products.at(trade.product).sign() * trade.called_mw(t, path) / trade.offered_mw(t, path);
    }
    for (std::size_t i = 0; i < pools_.size(); ++i)
      run_pool(i, step, bands != nullptr ? bands->kw[i] : std::span<const double>(), call,
               state.house_kwh[i].row(path));
    const bool paid = bands != nullptr && settle_offer(*bands, setpoints, truth, path);
    for (std::size_t i = 0; i < pools_.size(); ++i) {
      StoreDispatch& store = schedule.stores[truth.fleet.meters[i].store];
      write(store.charge_mw, t, path, steps_[i].charge_mw);
      write(store.discharge_mw, t, path, std::max(0.0, steps_[i].battery_mw + steps_[i].charge_mw));
      write(store.level_mwh, t, path, pools_[i].in_mega(state.house_kwh[i].row(path)));
      MeterDispatch& meter = schedule.meters[i];
      const auto [bought_mw, sold_mw] = reading(i, paid);
      write(meter.bought_mw, t, path, bought_mw);
      write(meter.sold_mw, t, path, sold_mw);
      write(meter.imbalance_eur_per_hour, t, path,
            steps_[i].unannounced_mw * study_->market.spread_eur_per_mwh[step]);
    }
  }
}

void HomeBatteries::run_pool(std::size_t pool, std::size_t step, std::span<const double> bands_kw,
                             double call, std::span<double> levels_kwh) {
  const HomePool& homes = pools_[pool];
  const auto needs = assets_[pool]->houses().need_kw.row(step);
  given_kw_.assign(needs.begin(), needs.end());
  if (!bands_kw.empty()) add_scaled(given_kw_, call, bands_kw);
  earlier_levels_kwh_.assign(levels_kwh.begin(), levels_kwh.end());
  homes.battery->run(homes.rating,
                     {assets_[pool]->temperature_c()[step], study_->grid.step_hours()}, given_kw_,
                     levels_kwh);

  PoolStep& total = steps_[pool];
  total.battery_mw = total.charge_mw = total.delivered_mw = total.unannounced_mw = 0;
  total.taken_kw.resize(needs.size());
  total.delivered_kw.resize(needs.size());
  for (std::size_t i = 0; i < needs.size(); ++i) {
    const double called = bands_kw.empty() ? 0 : call * bands_kw[i];
    const double request = needs[i] + called;
    const double given = given_kw_[i];
    // Self-consumption comes first, so what is missing is missing from the call.
    const double delivered = std::max(0.0, std::abs(called) - std::abs(request - given));
    total.taken_kw[i] = needs[i] - given;
    total.delivered_kw[i] = std::copysign(delivered, called);

    const double mega = mega_per_kilo * homes.units * homes.shares[i];
    total.battery_mw += mega * given;
    total.charge_mw += mega * std::max(0.0, -given);
    total.delivered_mw += mega * delivered;
    // The programme foresees a battery that is full or empty already, and its rating.
    const double within_rating = std::clamp(request, -homes.rating.kw, homes.rating.kw);
    const double lack = std::abs(within_rating - given) - (std::abs(called) - delivered);
    if (levels_kwh[i] != earlier_levels_kwh_[i]) total.unannounced_mw += mega * std::max(0.0, lack);
  }
}

bool HomeBatteries::settle_offer(const HouseBands& bands, const Setpoints& setpoints,
                                 const Problem& truth, std::size_t path) {
  const std::size_t t = setpoints.t;
  ReserveTrade& trade = setpoints.schedule.reserve[bands.trade];
  const Mw offered(trade.offered_mw(t, path));
  const Mw called(trade.called_mw(t, path));
  Mw delivered;
  for (std::size_t i = 0; i < pools_.size(); ++i) {
    delivered += Mw(steps_[i].delivered_mw);
    if (bands.kw[i].empty()) continue;
    write(trade.store_mw[truth.fleet.meters[i].store], t, path,
          Mw(trade.accepted_mw(t, path)) / offered * pools_[i].in_mega(bands.kw[i]));
  }
  // Where only the delivery is paid, it must reach its share of the minimum bid.
  constexpr Mw rounding(1e-9);
  const bool paid = truth.reserve.non_delivery != NonDelivery::penalty ||
                    delivered + rounding >= called / offered * Mw(truth.reserve.min_bid_mw);
  const SettledCall settled = settle_call(truth.reserve, called, called - delivered);
  write(trade.called_mw, t, path, paid ? settled.paid.value() : 0);
  write(trade.undelivered_mw, t, path, std::max(0.0, settled.undelivered.value()));
  return paid;
}

Meter::Reading HomeBatteries::reading(std::size_t pool, bool paid) const {
  const PoolStep& step = steps_[pool];
  Meter::Reading total;
  for (std::size_t i = 0; i < step.taken_kw.size(); ++i) {
    const double mw = mega_per_kilo * pools_[pool].units * pools_[pool].shares[i] *
                      (step.taken_kw[i] + (paid ? step.delivered_kw[i] : 0));
    total.bought_mw += std::max(0.0, mw);
    total.sold_mw += std::max(0.0, -mw);
  }
  return total;
}

void HomeBatteries::write(Matrix& table, std::size_t t, std::size_t path, double value) const {
  std::ranges::fill(paths_ == 1 ? table.row(t) : table.row(t).subspan(path, 1), value);
}

}  // namespace derfolio
