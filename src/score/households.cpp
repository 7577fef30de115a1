#include "derfolio/score/households.hpp"

#include <cmath>

#include "derfolio/assets/household_pool.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/score/appraisal.hpp"
#include "derfolio/score/statement.hpp"

namespace derfolio {
namespace {

void add_trade(HouseholdTally::Trade& total, double factor, const HouseholdTally::Trade& part) {
  total.bought_mwh += factor * part.bought_mwh;
  total.sold_mwh += factor * part.sold_mwh;
  total.bill_eur += factor * part.bill_eur;
}

/// A pool has its share of each offer's energy and money.
void add_reserve(const Problem& window, const ReserveTrade& trade, std::size_t store,
                 HouseholdTally& tally) {
  const auto scenarios = static_cast<double>(window.scenarios());
  for (std::size_t t = 0; t < window.steps(); ++t) {
    for (std::size_t s = 0; s < window.scenarios(); ++s) {
      if (trade.accepted_mw(t, s) <= 0) continue;
      const double hours =
          window.prices.step_hours * trade.store_mw[store](t, s) / trade.accepted_mw(t, s);
      tally.reserve_mwh += hours * trade.called_mw(t, s) / scenarios;
      tally.undelivered_mwh += hours * trade.undelivered_mw(t, s) / scenarios;
      tally.reserve_eur[s] += hours * (products.at(trade.product).sign() * trade.called_mw(t, s) *
                                           trade.price_eur_per_mwh[t] +
                                       trade.accepted_mw(t, s) * trade.capacity_eur_per_mw_hour[t] -
                                       trade.undelivered_mw(t, s) * trade.penalty_eur_per_mwh[t]);
    }
  }
}

/// Per house and year.
HouseholdTally yearly_tally(const std::string& pool, double factor,
                            std::span<const WindowResult> windows) {
  const std::vector<double> zero(windows.front().profits_eur.size());
  HouseholdTally total{.own_eur = zero, .reserve_eur = zero};
  for (const WindowResult& window : windows) {
    const HouseholdTally& part = window.households.at(pool);
    for (const auto amount : {&HouseholdTally::load_mwh, &HouseholdTally::pv_mwh,
                              &HouseholdTally::reserve_mwh, &HouseholdTally::undelivered_mwh})
      total.*amount += factor * part.*amount;
    add_trade(total.with_battery, factor, part.with_battery);
    add_trade(total.pv_only, factor, part.pv_only);
    add_scaled(total.own_eur, factor, part.own_eur);
    add_scaled(total.reserve_eur, factor, part.reserve_eur);
  }
  return total;
}

double share_of(double part, double whole) { return whole > 0 ? part / whole : 0; }

HouseholdFigures figures_of(const Study& study, const HouseholdPool& pool,
                            std::span<const double> sizes, double life_years,
                            std::span<const WindowResult> windows) {
  const double units = sizes[0];
  const HouseholdTally year = yearly_tally(pool.name(), 1 / (units * study.grid.years()), windows);
  const auto [kw, kwh] = HouseholdPool::rating(sizes);
  const auto& costs = pool.sizes();
  const Purchase battery{kw * costs[1].investment_eur + kwh * costs[2].investment_eur, life_years,
                         costs[1].replacement_share};
  const auto npv_with = [&](double gain_eur) {
    return net_present_value(cash_flows({&battery, 1}, gain_eur, study.finance).total(),
                             study.interest_rate);
  };
  Account gains{.by_scenario = year.own_eur};
  add_scaled(gains.by_scenario, 1 - pool.terms().aggregator_share, year.reserve_eur);
  const StatementLine gain = statement_of({&gains, 1}).lines.front();
  const double gain_eur = gain.mean - kwh * costs[2].opex_eur_per_year;
  return {
      .investment_eur = battery.investment_eur,
      .gain_eur = gain_eur,
      .npv_eur = npv_with(gain_eur),
      .npv_standard_error_eur = (npv_with(1) - npv_with(0)) * gain.standard_error.value_or(0),
      .life_years = life_years,
      .bill_eur = year.with_battery.bill_eur + pool.terms().standing_eur_per_year,
      .bill_pv_only_eur = year.pv_only.bill_eur + pool.terms().standing_eur_per_year,
      .self_consumption = share_of(year.pv_mwh - year.with_battery.sold_mwh, year.pv_mwh),
      .self_consumption_pv_only = share_of(year.pv_mwh - year.pv_only.sold_mwh, year.pv_mwh),
      .self_sufficiency = share_of(year.load_mwh - year.with_battery.bought_mwh, year.load_mwh),
      .self_sufficiency_pv_only = share_of(year.load_mwh - year.pv_only.bought_mwh, year.load_mwh),
      .reserve_kwh = year.reserve_mwh / mega_per_kilo,
      // The controller is paid for what it delivers, and the scheduler for all that is called.
      .loss_of_regulation = share_of(
          year.undelivered_mwh,
          year.reserve_mwh +
              (study.strategy == StrategyKind::self_consumption ? year.undelivered_mwh : 0)),
      .aggregator_eur = units * (pool.terms().aggregator_share * mean(year.reserve_eur) -
                                 costs[0].opex_eur_per_year)};
}

}  // namespace

HouseholdTally tally_of(const Problem& window, const Schedule& schedule, std::size_t meter) {
  const Meter& houses = window.fleet.meters[meter];
  const MeterDispatch& dispatch = schedule.meters[meter];
  const double dt = window.prices.step_hours;
  const double mean_hours = dt / static_cast<double>(window.scenarios());
  HouseholdTally tally{.load_mwh = mean_hours * sum(houses.load_mw.values()),
                       .pv_mwh = mean_hours * sum(houses.pv_mw.values()),
                       .own_eur = std::vector<double>(window.scenarios()),
                       .reserve_eur = std::vector<double>(window.scenarios())};
  for (std::size_t t = 0; t < window.steps(); ++t) {
    const auto book = [&](HouseholdTally::Trade& trade, Meter::Reading reading) {
      const double eur_per_hour = houses.eur_per_hour(t, reading);
      add_trade(trade, mean_hours, {reading.bought_mw, reading.sold_mw, eur_per_hour});
      return eur_per_hour;
    };
    for (std::size_t s = 0; s < window.scenarios(); ++s) {
      tally.own_eur[s] += dt * (book(tally.pv_only, houses.pv_only(t, s)) -
                                book(tally.with_battery, dispatch.at(t, s)) -
                                dispatch.imbalance_eur_per_hour(t, s));
    }
  }
  add_rows(tally.own_eur, -dt * window.fleet.stores[houses.store].wear_eur_per_mwh,
           schedule.stores[houses.store].discharge_mw.values());
  for (const ReserveTrade& trade : schedule.reserve)
    add_reserve(window, trade, houses.store, tally);
  return tally;
}

std::vector<HouseholdFigures> household_figures_of(const Study& study, const Portfolio& portfolio,
                                                   std::span<const WindowResult> windows) {
  std::vector<HouseholdFigures> all;
  for (const AssetSlot& slot : study.holdings) {
    const HouseholdPool* pool = slot.households();
    if (pool == nullptr) continue;
    all.emplace_back();
    if (!windows.front().households.contains(pool->name())) continue;
    const double life = life_years(study, portfolio, windows)[slot.first_size + 1];
    all.back() = figures_of(study, *pool, slot.sizes_in(portfolio), life, windows);
  }
  return all;
}

std::vector<std::string> household_names(const Study& study) {
  std::vector<std::string> names;
  for (const AssetSlot& slot : study.holdings) {
    if (slot.households() != nullptr) names.push_back(slot.asset->name());
  }
  return names;
}

}  // namespace derfolio
