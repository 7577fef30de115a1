#include "derfolio/score/appraisal.hpp"

#include <algorithm>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

BusinessCase case_of(const Study& study, std::span<const double> bought,
                     std::span<const double> lives, double profit_eur,
                     const std::optional<Estimate>& validated_profit) {
  std::vector<Purchase> purchases;
  for (std::size_t i = 0; i < bought.size(); ++i)
    purchases.push_back(
        {bought[i] * study.sizes[i].investment_eur, lives[i], study.sizes[i].replacement_share});
  const auto npv_with = [&](double profit) {
    return net_present_value(cash_flows(purchases, profit, study.finance).total(),
                             study.interest_rate);
  };
  BusinessCase result;
  result.flows = cash_flows(purchases, profit_eur, study.finance);
  result.npv_eur = npv_with(profit_eur);
  result.irr = internal_rate(result.flows.total());
  result.payback_years = payback_years(result.flows);
  if (validated_profit) {
    const Interval profit = validated_profit->interval();
    result.npv_validated_eur = {npv_with(profit.value), npv_with(profit.low),
                                npv_with(profit.high)};
  }
  return result;
}

}  // namespace

std::vector<double> life_years(const Study& study, const Portfolio& portfolio,
                               std::span<const WindowResult> windows) {
  std::vector<double> lives;
  for (const AssetSlot& slot : study.holdings) {
    double discharged_mwh = 0;
    for (const WindowResult& window : windows) {
      const auto found = window.discharged_mwh.find(slot.asset->name());
      if (found != window.discharged_mwh.end()) discharged_mwh += found->second;
    }
    const auto lifetime_mwh = slot.asset->lifetime_discharge_mwh(slot.sizes_in(portfolio));
    for (const Size& size : slot.asset->sizes()) {
      const bool wears = lifetime_mwh.value_or(0) > 0 && discharged_mwh > 0;
      lives.push_back(
          wears ? std::min(size.lifetime_years, *lifetime_mwh / discharged_mwh * study.grid.years())
                : size.lifetime_years);
    }
  }
  return lives;
}

Appraisal appraise(const Study& study, std::vector<double> lives, const Figures& portfolio,
                   const Figures& baseline) {
  const auto bought = quantities(study, portfolio.evaluation.portfolio);
  auto added = bought;
  add_scaled(added, -1, quantities(study, baseline.evaluation.portfolio));
  std::optional<Estimate> profit;
  std::optional<Estimate> added_profit;
  if (portfolio.validation && baseline.validation) {
    profit = portfolio.validation->expected_profit_eur;
    added_profit = *profit + -1 * baseline.validation->expected_profit_eur;
  }
  const double expected = portfolio.evaluation.expected_profit_eur;
  Appraisal appraisal;
  appraisal.portfolio = case_of(study, bought, lives, expected, profit);
  appraisal.flexibility = case_of(study, added, lives,
                                  expected - baseline.evaluation.expected_profit_eur, added_profit);
  appraisal.life_years = std::move(lives);
  return appraisal;
}

BusinessCase business_case(const Study& study, const Portfolio& portfolio, const Portfolio& base,
                           std::span<const double> lives, double gain_eur) {
  auto added = quantities(study, portfolio);
  add_scaled(added, -1, quantities(study, base));
  return case_of(study, added, lives, gain_eur, {});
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
