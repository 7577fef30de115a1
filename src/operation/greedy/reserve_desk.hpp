#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>

#include "derfolio/model/reserve.hpp"

namespace derfolio::greedy {

/// The power that a portfolio can spare in one direction.
struct Band {
  struct Part {
    double mw = 0;  ///< Negative if the assets need that power for themselves.
    double rating_mw = 0;

    /// An expected error is offered only as far as the assets could stand in for it.
    [[nodiscard]] double with(double error_mw) const { return mw + std::min(error_mw, rating_mw); }
  };

  void add(Serves serves, Part asset) {
    const auto join = [&](bool counts, Part& part) {
      if (counts) part = {part.mw + asset.mw, part.rating_mw + asset.rating_mw};
    };
    join(serves[0] || serves[1], all);
    for (std::size_t i = 0; i < serves.size(); ++i) join(serves[i], by_service[i]);
  }

  [[nodiscard]] Serves served() const {
    return {by_service[0].rating_mw > 0, by_service[1].rating_mw > 0};
  }

  Part all;
  std::array<Part, 2> by_service;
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
    const Serves served = band.served();
    const bool secondary_pays_more = best(served, &Terms::bid) == terms[secondary_reserve].bid;
    const std::size_t first =
        served[secondary_reserve] && secondary_pays_more ? secondary_reserve : replacement_reserve;
    std::array<Deal, 2> deals;
    double rest = band.all.with(error_mw);
    for (const std::size_t i : {first, 1 - first}) {
      if (!served[i] || terms[i].bid == nothing) continue;
      double mw = std::min(rest, band.by_service[i].with(error_mw));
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
