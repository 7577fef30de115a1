#include "derfolio/score/households.hpp"

#include <cmath>

#include "derfolio/assets/household_pool.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/score/appraisal.hpp"
#include "derfolio/score/statement.hpp"

namespace derfolio {
namespace {

/// Per house and year.
HouseholdTally yearly_tally(const Study& study, const std::string& pool, double units,
                            std::span<const WindowResult> windows) {
  const std::vector<double> zero(windows.front().profits_eur.size());
  HouseholdTally total{.own_eur = zero, .reserve_eur = zero};
  for (std::size_t w = 0; const WindowResult& window : windows) {
    const double factor = study.per_year(w++) / units;
    const HouseholdTally& part = window.households.at(pool);
    for (const auto amount :
         {&HouseholdTally::load_mwh, &HouseholdTally::pv_mwh, &HouseholdTally::reserve_mwh,
          &HouseholdTally::undelivered_mwh, &HouseholdTally::grid_feed_in_mwh})
      total.*amount += factor * part.*amount;
    total.with_battery.add(part.with_battery, factor);
    total.pv_only.add(part.pv_only, factor);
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
  const HouseholdTally year = yearly_tally(study, pool.name(), units, windows);
  const auto [kw, kwh] = HouseholdPool::rating(sizes);
  const auto& costs = pool.sizes();
  const Purchase battery{kw * costs[1].investment_eur + kwh * costs[2].investment_eur, life_years,
                         costs[1].replacement_share};
  FinanceSettings terms = study.finance;
  terms.tax_rate = 0;  // That is the aggregator's.
  const double wear_eur =
      life_years < costs[1].lifetime_years
          ? pool.wear_eur_per_mwh() * yearly_discharge_mwh(study, windows)[pool.name()] / units
          : 0;
  const auto npv_with = [&](double gain_eur) {
    return net_present_value(cash_flows({&battery, 1}, gain_eur + wear_eur, terms).total(),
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
      // Under the penalty rule, only what is delivered is booked as called.
      .loss_of_regulation =
          share_of(year.undelivered_mwh,
                   year.reserve_mwh + (study.market.reserve.non_delivery == NonDelivery::penalty
                                           ? year.undelivered_mwh
                                           : 0)),
      .aggregator_eur = units * (pool.terms().aggregator_share * mean(year.reserve_eur) -
                                 costs[0].opex_eur_per_year),
      .grid_feed_in_kwh = year.grid_feed_in_mwh / mega_per_kilo};
}

}  // namespace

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
