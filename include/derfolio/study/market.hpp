#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"
#include "derfolio/scenarios/source.hpp"
#include "derfolio/schedule/reserve.hpp"

namespace derfolio {

/// The auctions of reserve energy, and how the portfolio bids in them. Series are by step.
struct ReserveMarket {
  struct Auction {
    std::vector<double> price_eur_per_mwh;  ///< The last that was accepted.
    std::vector<double> volume_mw;          ///< All that was accepted.
    std::vector<double> called;             ///< The mean share of that which was called.
    double price_factor = 1;
    double quantity_factor = 1;
  };
  /// What the sites are expected to give beyond their forecast, when an auction closes.
  enum class ExpectedError { day_before, latest, none };

  std::array<std::optional<Auction>, products.size()> auctions;  ///< By product.
  Minutes lead{240};
  Minutes block{240};
  std::size_t history_days = 7;
  ExpectedError expected_error = ExpectedError::day_before;

  [[nodiscard]] bool open() const;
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
};

/// Whether a rule's prices are known before the step that they settle.
constexpr bool is_foreseeable(Market::Rule rule) {
  return rule == Market::Rule::spread || rule == Market::Rule::penalty;
}

}  // namespace derfolio
