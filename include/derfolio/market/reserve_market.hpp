#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/core/time_grid.hpp"
#include "derfolio/core/units.hpp"
#include "derfolio/model/reserve.hpp"
#include "derfolio/scenarios/generator.hpp"

namespace derfolio {

/// The rules of a study's reserve auctions.
struct ReserveRules {
  /// The price that an accepted offer gets: its own, or the last that the auction accepted.
  enum class Pricing { as_bid, as_cleared };

  Minutes lead{240};  ///< An auction closes so long before its block.
  Minutes block{240};
  double min_bid_mw = 0;
  Minutes min_duration{0};
  double hold_hours = 1;
  Pricing pricing = Pricing::as_bid;
  bool one_direction = false;
  NonDelivery non_delivery = NonDelivery::imbalance;
  double tolerance = 0.05;         ///< Of `NonDelivery::penalty`.
  double penalty_eur_per_mwh = 0;  ///< Of the same rule.
};

inline const std::vector<std::string> pricing_names{"as_bid", "as_cleared"};

/// How the bidding policies go about their offers, in all products.
struct ReserveBidding {
  /// What the sites are expected to give beyond their forecast, when an auction closes.
  enum class ExpectedError { day_before, latest, none };

  std::size_t history_days = 7;
  ExpectedError expected_error = ExpectedError::day_before;
  double up_above_soc = 0.54;
};

/// How they bid in one product.
struct ProductBidding {
  std::vector<double> bid_eur_per_mwh;  ///< By step. Empty if it follows the past prices.
  double price_factor = 1;
  double quantity_factor = 1;
};

/// The auctions of reserve energy. Series are by step.
struct ReserveMarket : ReserveRules, ReserveBidding {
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

  /// How the auctions of one product ended, and what was called.
  struct Auction : ProductBidding {
    std::vector<double> price_eur_per_mwh;  ///< The last that was accepted.
    std::vector<double> volume_mw;          ///< All that was accepted.
    std::vector<double> called;             ///< The mean share of that which was called.
    std::optional<PriceDraw> draw;          ///< The price is then that of the first scenario.
    std::vector<double> capacity_eur_per_mw_hour;
    std::vector<double> marginal_eur_per_mwh;  ///< Empty if it is not given.
    Matrix called_by_scenario;                 ///< Empty if it is not given.
    /// Its series are numbers or lists by clock hour, and so are known in advance.
    bool repeats_daily = false;
  };

  std::array<std::optional<Auction>, products.size()> auctions;  ///< By product.

  [[nodiscard]] bool open() const;
  /// The products that have an auction.
  [[nodiscard]] std::vector<std::size_t> open_products() const;
  /// Whether it has a minimum bid, a minimum duration or a capacity price.
  [[nodiscard]] bool has_terms_of_offers() const;
  /// What a MWh that is not delivered costs in an auction that ends at these prices.
  [[nodiscard]] EurPerMwh fee(std::size_t product, EurPerMwh price, EurPerMwh marginal) const;
  /// The terms of some products in some steps. Calls differ by scenario only if that is asked for.
  [[nodiscard]] ReserveTerms terms(std::span<const std::size_t> traded, const TimeGrid& grid,
                                   StepRange steps, std::size_t scenarios,
                                   bool calls_by_scenario) const;
};

/// Whether a bid is no worse for the grid operator than the last one that it accepted.
inline bool is_accepted(const Product& product, EurPerMwh bid, EurPerMwh last_accepted) {
  // A bid at that very price is taken, even if the mean behind it is rounded.
  return product.sign() * bid.value() <= product.sign() * last_accepted.value() + 1e-9;
}

}  // namespace derfolio
