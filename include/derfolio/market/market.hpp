#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/market/capacity_market.hpp"
#include "derfolio/market/reserve_market.hpp"
#include "derfolio/model/problem.hpp"
#include "derfolio/scenarios/source.hpp"

namespace derfolio {

/// The rules under which sites sell.
struct SiteRules {
  /// The energy on which a premium is paid.
  enum class PremiumOn { delivered, forecast };

  bool curtailment = true;
  PremiumOn premium_on = PremiumOn::delivered;
};

/// An auction within the day, for all steps from a time of day on.
struct IntradayAuction {
  std::string name;
  Minutes from{0};
  std::vector<double> price_eur_per_mwh;  ///< NaN where an auction did not take place.
  /// By source: the forecast that comes in before it. Empty where there is no new one.
  std::vector<std::vector<double>> forecasts;
  Minutes gate{
      0};  ///< In a backtest. It counts from the day's midnight, so the day before is below zero.
  std::vector<double> price_forecast = {};  ///< Empty if it follows the day-ahead price.
};

inline const std::vector<std::string> rule_names{"spread", "penalty", "dual", "single"};

/// The markets of a study, with their rules and their prices by step.
struct Market {
  /// How an imbalance is priced.
  enum class Rule { spread, penalty, dual, single };

  /// What the dual rule charges for an imbalance on the side of the zone's.
  struct Zone {
    std::vector<double> sign;  ///< Above 0 where the zone has a surplus.
    /// Where one of these is empty, the spread stands in.
    std::vector<double> up_eur_per_mwh;
    std::vector<double> down_eur_per_mwh;
  };

  Source day_ahead;
  Rule rule = Rule::spread;
  std::vector<double> spread_eur_per_mwh;
  std::vector<double> actual_imbalance_eur_per_mwh;  ///< Empty if it is not given.
  SiteRules site_rules;
  Zone zone = {};
  ReserveMarket reserve = {};
  std::optional<GridLimit> grid_limit = {};
  std::vector<IntradayAuction> intraday = {};
  Minutes day_ahead_gate = std::chrono::hours(12);  ///< On the clock of the day before.
  std::vector<CapacityMarket> capacity = {};
  std::optional<Minutes> product =
      {};  ///< Day-ahead bids hold for so long, if that is more than a step.

  [[nodiscard]] bool takes_capacity_of(const std::string& asset) const {
    return std::ranges::any_of(capacity, [&](const CapacityMarket& one) {
      return std::ranges::count(one.assets, asset) > 0;
    });
  }
};

/// Whether a rule's prices are known before the step that they settle.
constexpr bool is_foreseeable(Market::Rule rule) {
  return rule == Market::Rule::spread || rule == Market::Rule::penalty;
}

/// What a MWh of imbalance is settled at.
struct ImbalancePrices {
  EurPerMwh surplus;    ///< Earned.
  EurPerMwh shortfall;  ///< Paid.
};

ImbalancePrices imbalance_prices(const Market& market, Market::Rule rule, std::size_t step,
                                 EurPerMwh day_ahead);

/// The prices of the steps from `first` on, for day-ahead prices by step and scenario.
Prices prices_of(const Market& market, Market::Rule rule, std::size_t first, Matrix day_ahead,
                 Hours step);

}  // namespace derfolio
