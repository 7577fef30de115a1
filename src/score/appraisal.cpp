#include "derfolio/score/appraisal.hpp"

#include <algorithm>
#include <utility>

#include <limits>
#include "derfolio/core/bisect.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

std::optional<double> break_even_investment(const Study& study, std::span<const Purchase> purchases,
                                            std::span<const double> profits_eur) {
  const auto loss_at = [&](double factor) {
    std::vector<Purchase> scaled(purchases.begin(), purchases.end());
    for (Purchase& purchase : scaled) purchase.investment_eur *= factor;
    return -npv_of(study, scaled, profits_eur);
  };
  double investment = 0;
  for (const Purchase& purchase : purchases) investment += purchase.investment_eur;
  if (investment <= 0 || loss_at(0) >= 0) return {};
  double highest = 1;
  while (loss_at(highest) < 0 && highest < 1e12) highest *= 2;
  if (loss_at(highest) < 0) return {};
  return investment * bisect(loss_at, 0, highest);
}

BusinessCase case_of(const Study& study, std::span<const Purchase> purchases, double profit_eur,
                     const std::optional<Estimate>& validated_profit) {
  const auto each_year = [&](double eur) { return std::vector(study.finance.years, eur); };
  BusinessCase result = business_case(study, purchases, each_year(profit_eur));
  if (!validated_profit) return result;
  const auto npv_with = [&](double eur) { return npv_of(study, purchases, each_year(eur)); };
  const Interval profit = validated_profit->interval();
  result.npv_validated_eur = {npv_with(profit.value), npv_with(profit.low), npv_with(profit.high)};
  return result;
}

}  // namespace

double life_by_use(const AssetSlot& slot, const Portfolio& portfolio, double discharged_mwh) {
  const auto sizes = slot.sizes_in(portfolio);
  const double per_cycle = slot.asset->mwh_per_cycle(sizes);
  const double fade =
      slot.fade.per_year + (per_cycle > 0 ? slot.fade.per_cycle * discharged_mwh / per_cycle : 0);
  constexpr double rounding = 1e-12;  // It must not end a life a hair before the calendar does.
  const double life = fade > 0 ? (1 - slot.fade.end_of_life + rounding) / fade
                               : std::numeric_limits<double>::infinity();
  const double lifetime_mwh = slot.asset->lifetime_discharge_mwh(sizes).value_or(0);
  return lifetime_mwh > 0 && discharged_mwh > 0 ? std::min(life, lifetime_mwh / discharged_mwh)
                                                : life;
}

std::vector<double> life_years(const Study& study, const Portfolio& portfolio,
                               std::span<const WindowResult> windows) {
  auto discharged_mwh = yearly_discharge_mwh(study, windows);
  std::vector<double> lives;
  for (const AssetSlot& slot : study.holdings) {
    for (const Size& size : slot.asset->sizes())
      lives.push_back(std::min(size.lifetime_years,
                               life_by_use(slot, portfolio, discharged_mwh[slot.asset->name()])));
  }
  return lives;
}

std::vector<Purchase> purchases_of(const Study& study, const Portfolio& portfolio,
                                   const Portfolio& base, std::span<const double> lives) {
  auto added = quantities(study, portfolio);
  add_scaled(added, -1, quantities(study, base));
  std::vector<Purchase> purchases;
  for (std::size_t i = 0; i < added.size(); ++i)
    purchases.push_back(
        {added[i] * study.sizes[i].investment_eur, lives[i], study.sizes[i].replacement_share});
  return purchases;
}

double npv_of(const Study& study, std::span<const Purchase> purchases,
              std::span<const double> profits_eur) {
  return net_present_value(cash_flows(purchases, profits_eur, study.finance).total(),
                           study.interest_rate);
}

BusinessCase business_case(const Study& study, std::span<const Purchase> purchases,
                           std::span<const double> profits_eur) {
  BusinessCase result;
  result.flows = cash_flows(purchases, profits_eur, study.finance);
  result.npv_eur = net_present_value(result.flows.total(), study.interest_rate);
  result.irr = internal_rate(result.flows.total());
  result.payback_years = payback_years(result.flows);
  if (study.finance.debt_share > 0) result.equity_irr = internal_rate(result.flows.equity());
  result.break_even_investment_eur = break_even_investment(study, purchases, profits_eur);
  return result;
}

std::vector<double> present_unit_costs(const Study& study) {
  const std::vector<double> no_profit(study.finance.years);
  std::vector<double> costs;
  for (const Size& size : study.sizes) {
    const Purchase unit{size.investment_eur, size.lifetime_years, size.replacement_share};
    costs.push_back(-npv_of(study, {&unit, 1}, no_profit));
  }
  return costs;
}

Appraisal appraise(const Study& study, std::vector<double> lives, const Figures& portfolio,
                   const Figures& baseline) {
  const Portfolio& sizes = portfolio.evaluation.portfolio;
  std::optional<Estimate> profit;
  std::optional<Estimate> added_profit;
  if (portfolio.validation && baseline.validation) {
    profit = portfolio.validation->expected_profit_eur;
    added_profit = *profit + -1 * baseline.validation->expected_profit_eur;
  }
  const double expected = portfolio.evaluation.expected_profit_eur;
  Appraisal appraisal;
  appraisal.portfolio =
      case_of(study, purchases_of(study, sizes, Portfolio(sizes.size()), lives), expected, profit);
  appraisal.flexibility =
      case_of(study, purchases_of(study, sizes, baseline.evaluation.portfolio, lives),
              expected - baseline.evaluation.expected_profit_eur, added_profit);
  appraisal.life_years = std::move(lives);
  return appraisal;
}

BusinessCase business_case(const Study& study, const Portfolio& portfolio, const Portfolio& base,
                           std::span<const double> lives, double gain_eur) {
  return case_of(study, purchases_of(study, portfolio, base, lives), gain_eur, {});
}

Appraisal appraise(const Study& study, const Portfolio& portfolio, const OperatingYear& earned,
                   const OperatingYear& by_sites) {
  const auto& lives = earned.life_years;
  return {lives,
          business_case(study, portfolio, Portfolio(portfolio.size()), lives, earned.profit_eur),
          business_case(study, portfolio, without_flexibility(study, portfolio), lives,
                        earned.profit_eur - by_sites.profit_eur)};
}

}  // namespace derfolio
