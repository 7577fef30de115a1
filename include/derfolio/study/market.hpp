#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"
#include "derfolio/model/reserve.hpp"
#include "derfolio/scenarios/source.hpp"

namespace derfolio {

/// The auctions of reserve energy, and how the portfolio bids in them. Series are by step.
struct ReserveMarket {
  /// Hourly prices from a clipped normal distribution.
  struct PriceDraw {
    std::vector<double> mean;
    double deviation = 0;
    double min = 0;
    double max = 0;
    double no_trade_below = 0;  ///< Such a price counts as 0.

    /// Those of the first scenario of a draw.
    [[nodiscard]] std::vector<double> prices(const Product& product, const Draw& scenario,
                                             const TimeGrid& grid) const;
  };
  struct Auction {
    std::vector<double> price_eur_per_mwh;  ///< The last that was accepted.
    std::vector<double> volume_mw;          ///< All that was accepted.
    std::vector<double> called;             ///< The mean share of that which was called.
    double price_factor = 1;
    double quantity_factor = 1;
    std::optional<PriceDraw> draw = {};  ///< The price above is then that of the first scenario.
    std::vector<double> capacity_eur_per_mw_hour = {};
    // Each of these is empty if it is not given.
    std::vector<double> bid_eur_per_mwh = {};
    std::vector<double> marginal_eur_per_mwh = {};
    Matrix called_by_scenario = {};

    [[nodiscard]] double activation(std::size_t step, std::size_t scenario) const {
      return called_by_scenario.empty() ? called[step] : called_by_scenario(step, scenario);
    }
  };
  /// What the sites are expected to give beyond their forecast, when an auction closes.
  enum class ExpectedError { day_before, latest, none };

  std::array<std::optional<Auction>, products.size()> auctions;  ///< By product.
  Minutes lead{240};
  Minutes block{240};
  std::size_t history_days = 7;
  ExpectedError expected_error = ExpectedError::day_before;
  double min_bid_mw = 0;
  Minutes min_duration{0};
  double hold_hours = 1;
  // Only the households' controller heeds these.
  double tolerance = 0.05;
  double penalty_eur_per_mwh = 0;
  double up_above_soc = 0.54;

  [[nodiscard]] bool open() const;
  /// A minimum bid, a minimum duration or a capacity price, which greedy dispatch leaves out.
  [[nodiscard]] bool has_terms_of_offers() const;
};

/// An auction within the day, for all steps from a time of day on.
struct IntradayAuction {
  std::string name;
  Minutes from{0};
  std::vector<double> price_eur_per_mwh;
  /// By source: the forecast that comes in before it. Empty where there is no new one.
  std::vector<std::vector<double>> forecasts;
};

inline const std::vector<std::string> rule_names{"spread", "penalty", "dual", "single"};

struct Market {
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
};

/// Whether a rule's prices are known before the step that they settle.
constexpr bool is_foreseeable(Market::Rule rule) {
  return rule == Market::Rule::spread || rule == Market::Rule::penalty;
}

}  // namespace derfolio
