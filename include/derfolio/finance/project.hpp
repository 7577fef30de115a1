#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace derfolio {

/// How one price moves over the project's years.
struct Trend {
  std::string name;
  std::vector<double> factors;  ///< By year of the project, against the study's prices.
};

/// The positions of the trends. Those of the capacity markets follow, in their order.
enum TrendIndex : std::size_t {
  level_trend,
  spread_trend,
  imbalance_trend,
  fuel_trend,
  first_capacity_trend
};

/// The project's life, and the terms under which its cash flows are laid out.
struct FinanceSettings {
  std::size_t years = 20;
  double tax_credit = 0;  ///< A share of the first investment.
  std::size_t tax_credit_years = 1;
  double inflation = 0;  ///< From the second year on.
  double tax_rate = 0;
  std::optional<double> depreciation_years = {};  ///< By default, each purchase's life.
  double debt_share = 0;                          ///< Of the first investment.
  double debt_rate = 0;
  std::size_t debt_years = 20;
  std::vector<Trend> trends = {};

  /// What one EUR of the first year has become in a year.
  [[nodiscard]] double price_index(std::size_t year) const;
};

/// Something that is bought at the start, and again whenever it wears out.
struct Purchase {
  double investment_eur = 0;
  double life_years = 20;
  double replacement_share = 1;  ///< Of the investment.
};

/// The tax of each year, and how it comes about. Payments and deductions are negative.
struct TaxAccount {
  std::vector<double> taxable;       ///< Before earlier losses.
  std::vector<double> carried_loss;  ///< What is left of the losses after the year.
  std::vector<double> tax;
};

/// A project's cash flows, in EUR at the end of each year from year 0. Payments are negative.
struct CashFlows {
  std::vector<double> investment;
  std::vector<double> replacement;
  std::vector<double> operating;
  std::vector<double> tax_credit;
  std::vector<double> residual;  ///< In the last year: each purchase's share of life that is left.
  /// No payment. In the last year it includes the book value that is left.
  std::vector<double> depreciation = {};
  TaxAccount project_tax = {};  ///< Without debt.
  std::vector<double> interest = {};
  std::vector<double> principal = {};  ///< The loan in year 0, and then its repayment.
  TaxAccount equity_tax = {};          ///< With the interest deducted.

  /// The project's: after tax, and without debt.
  [[nodiscard]] std::vector<double> total() const;
  /// What the owners pay and get, after debt and tax.
  [[nodiscard]] std::vector<double> equity() const;
  /// The least of the operating flow after tax, over interest and repayment. Empty without debt.
  [[nodiscard]] std::optional<double> lowest_debt_service_cover() const;
};

/// `profits_eur` has one value for each of the project's years, at the prices of the first.
CashFlows cash_flows(std::span<const Purchase> purchases, std::span<const double> profits_eur,
                     const FinanceSettings& settings);
CashFlows cash_flows(std::span<const Purchase> purchases, double yearly_profit_eur,
                     const FinanceSettings& settings);

double net_present_value(std::span<const double> flows, double rate);

/// The internal rate of return, or why there is none. It is the one rate from -99 % up at
/// which the net present value is zero.
struct InternalRate {
  std::optional<double> rate;
  std::string why_absent = {};
};

InternalRate internal_rate(std::span<const double> flows);

/// When the undiscounted running total, without the residual value, turns positive for good.
/// Empty if it does not, or if nothing was invested.
std::optional<double> payback_years(const CashFlows& flows);

}  // namespace derfolio
