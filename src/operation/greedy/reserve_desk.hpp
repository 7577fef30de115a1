#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>

#include "derfolio/schedule/reserve.hpp"

namespace derfolio::greedy {

/// The power that a portfolio can spare in one direction.
struct Band {
  /// Adds an asset's part, which is negative if it needs that power for itself.
  void add(Serves serves, double mw) {
    if (serves[0] || serves[1]) all_mw += mw;
    for (std::size_t i = 0; i < serves.size(); ++i) {
      by_service_mw[i] += serves[i] ? mw : 0;
      served[i] = served[i] || serves[i];
    }
  }

  double all_mw = 0;
  std::array<double, 2> by_service_mw{};
  Serves served{};  ///< By any asset.
};

/// The auctions of one direction for one step.
///
/// Prices are held as earnings per MWh, so those of downward reserve are negated, and more is
/// always better. A product that is not on the market, or has no past yet, earns `nothing`.
struct ReserveDesk {
  static constexpr double nothing = -std::numeric_limits<double>::infinity();

  struct Terms {
    double bid = nothing;
    double recent = nothing;  ///< The mean over all times of day.
    double usual_mw = 0;
    double quantity_factor = 0;
    double room_mw = 0;  ///< What the auction takes at the bid.
    double called = 0;
  };
  struct Deal {
    double offered_mw = 0;
    double accepted_mw = 0;
    double called_mw = 0;
  };

  [[nodiscard]] double best(Serves serves, double Terms::*earnings) const {
    return std::max(serves[0] ? terms[0].*earnings : nothing,
                    serves[1] ? terms[1].*earnings : nothing);
  }

  /// By service. The one that pays more gets the band up to its usual volume, and the other the
  /// rest. `error_mw` is what the sites are expected to add to it.
  [[nodiscard]] std::array<Deal, 2> trade(const Band& band, double error_mw) const {
    const bool secondary_pays_more = best(band.served, &Terms::bid) == terms[secondary_reserve].bid;
    const std::size_t first = band.served[secondary_reserve] && secondary_pays_more
                                  ? secondary_reserve
                                  : replacement_reserve;
    std::array<Deal, 2> deals;
    double rest = band.all_mw + error_mw;
    for (const std::size_t i : {first, 1 - first}) {
      if (!band.served[i] || terms[i].bid == nothing) continue;
      double mw = std::min(rest, band.by_service_mw[i] + error_mw);
      mw = std::max(0.0, i == first ? std::min(mw, terms[i].usual_mw) : mw);
      rest -= mw;
      const double offered_mw = terms[i].quantity_factor * mw;
      const double accepted_mw = std::min(offered_mw, terms[i].room_mw);
      deals[i] = {offered_mw, accepted_mw, terms[i].called * accepted_mw};
    }
    return deals;
  }

  std::array<Terms, 2> terms;  ///< By service.
};

}  // namespace derfolio::greedy
