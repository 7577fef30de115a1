#include <algorithm>
#include <cmath>

#include <utility>
#include "derfolio/core/statistics.hpp"
#include "derfolio/finance/project.hpp"
#include "derfolio/finance/returns.hpp"

namespace derfolio {
namespace {

/// In a straight line, from the year after the purchase on.
void depreciate(double cost_eur, std::size_t purchase_year, double written_off_in,
                std::vector<double>& by_year) {
  const auto written_off = [&](std::size_t year) {
    return std::min(1.0, static_cast<double>(year - purchase_year) / written_off_in);
  };
  for (std::size_t year = purchase_year + 1; year < by_year.size() && cost_eur != 0; ++year)
    by_year[year] -= cost_eur * (written_off(year) - written_off(year - 1));
  by_year.back() -= cost_eur * (1 - written_off(by_year.size() - 1));
}

void add_purchase(const Purchase& purchase, const FinanceSettings& settings, CashFlows& flows) {
  const auto horizon = static_cast<double>(settings.years);
  const double life = purchase.life_years;
  const double written_off_in = settings.depreciation_years.value_or(life);
  constexpr double rounding = 1e-9;
  const double bought = std::ceil(horizon / life - rounding);
  const auto worn_out = [&](std::size_t year) {
    return std::min(std::floor(static_cast<double>(year) / life + rounding), bought - 1);
  };
  double last_price = purchase.investment_eur;
  flows.investment[0] -= last_price;
  depreciate(last_price, 0, written_off_in, flows.depreciation);
  for (std::size_t year = 1; year <= settings.years; ++year) {
    const double count = worn_out(year) - worn_out(year - 1);
    if (count == 0) continue;
    last_price = purchase.replacement_share * purchase.investment_eur * settings.price_index(year);
    flows.replacement[year] -= count * last_price;
    depreciate(count * last_price, year, written_off_in, flows.depreciation);
  }
  flows.residual.back() += last_price * std::max(0.0, bought - horizon / life);
}

void add_loan(const FinanceSettings& settings, CashFlows& flows) {
  if (settings.debt_share == 0) return;
  double owed = flows.principal[0] = -settings.debt_share * flows.investment[0];
  const std::size_t years = std::min(settings.debt_years, settings.years);
  const double payment = owed * annuity(settings.debt_rate, static_cast<double>(years));
  for (std::size_t year = 1; year <= years; ++year) {
    flows.interest[year] = -settings.debt_rate * owed;
    flows.principal[year] = -payment - flows.interest[year];
    owed += flows.principal[year];
  }
}

TaxAccount tax_on(std::vector<double> taxable, double rate) {
  TaxAccount account{.taxable = std::move(taxable)};
  double loss = 0;
  for (const double income : account.taxable) {
    account.tax.push_back(0 - rate * std::max(0.0, income + loss));
    account.carried_loss.push_back(loss = std::min(0.0, income + loss));
  }
  return account;
}

std::vector<double> sum_of(std::vector<double> first,
                           std::initializer_list<const std::vector<double>*> others) {
  for (const auto* part : others) {
    if (!part->empty()) add_scaled(first, 1, *part);
  }
  return first;
}

}  // namespace

double FinanceSettings::price_index(std::size_t year) const {
  return inflation == 0 ? 1 : std::pow(1 + inflation, static_cast<double>(year) - 1);
}

std::vector<double> CashFlows::total() const {
  return sum_of(investment, {&replacement, &operating, &tax_credit, &residual, &project_tax.tax});
}

std::vector<double> CashFlows::equity() const {
  return sum_of(investment, {&replacement, &operating, &tax_credit, &residual, &equity_tax.tax,
                             &interest, &principal});
}

std::optional<double> CashFlows::lowest_debt_service_cover() const {
  std::optional<double> lowest;
  for (std::size_t year = 1; year < principal.size(); ++year) {
    const double service = -interest[year] - principal[year];
    if (service <= 0) continue;
    const double cover = (operating[year] + equity_tax.tax[year]) / service;
    lowest = std::min(lowest.value_or(cover), cover);
  }
  return lowest;
}

CashFlows cash_flows(std::span<const Purchase> purchases, std::span<const double> profits_eur,
                     const FinanceSettings& settings) {
  const std::vector<double> none(settings.years + 1);
  CashFlows flows{none, none, none, none, none, none, {}, none, none};
  for (const Purchase& purchase : purchases) add_purchase(purchase, settings, flows);
  for (std::size_t year = 1; year <= settings.years; ++year)
    flows.operating[year] = profits_eur[year - 1] * settings.price_index(year);
  for (std::size_t year = 1; year <= std::min(settings.tax_credit_years, settings.years); ++year) {
    flows.tax_credit[year] =
        -flows.investment[0] * settings.tax_credit / static_cast<double>(settings.tax_credit_years);
  }
  add_loan(settings, flows);
  flows.project_tax =
      tax_on(sum_of(flows.operating, {&flows.residual, &flows.depreciation}), settings.tax_rate);
  flows.equity_tax =
      tax_on(sum_of(flows.project_tax.taxable, {&flows.interest}), settings.tax_rate);
  return flows;
}

CashFlows cash_flows(std::span<const Purchase> purchases, double yearly_profit_eur,
                     const FinanceSettings& settings) {
  return cash_flows(purchases, std::vector(settings.years, yearly_profit_eur), settings);
}

}  // namespace derfolio
