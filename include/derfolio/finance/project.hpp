#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace derfolio {

/// The project's life and its tax credit, over which cash flows are laid out.
struct FinanceSettings {
  std::size_t years = 20;
  double tax_credit = 0;  ///< A share of the first investment.
  std::size_t tax_credit_years = 1;
};

/// Something that is bought at the start, and again whenever it wears out.
struct Purchase {
  double investment_eur = 0;
  double life_years = 20;
  double replacement_share = 1;  ///< Of the investment.
};

/// A project's cash flows, in EUR at the end of each year from year 0. Payments are negative.
struct CashFlows {
  std::vector<double> investment;
  std::vector<double> replacement;
  std::vector<double> operating;
  std::vector<double> tax_credit;
  std::vector<double> residual;  ///< In the last year: each purchase's share of life that is left.

  [[nodiscard]] std::vector<double> total() const;
};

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
