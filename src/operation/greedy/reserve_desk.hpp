#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "operation/greedy/outlook.hpp"

namespace derfolio::greedy {

/// The power that a portfolio can spare in one direction.
struct Band {
  /// Adds an asset's part, which is negative if it needs that power for itself.
  void add(Serves serves, double mw);

  double all_mw = 0;
  std::array<double, 2> by_service_mw{};
  Serves served{};  ///< By any asset.
};

/// The auctions of one direction for one step.
class ReserveDesk {
 public:
  struct Deal {
    double offered_mw = 0;
    double accepted_mw = 0;
    double called_mw = 0;
  };

  ReserveDesk(const ReserveMarket& market, const Outlook& outlook, std::size_t step, bool up);

  /// Absent if that product is not on the market, or has no past yet.
  [[nodiscard]] std::optional<double> bid_eur_per_mwh(Service service) const;
  /// Whether the best of these services beats the day-ahead price by more than `cost`.
  [[nodiscard]] bool pays(Serves serves, double day_ahead, double cost) const;
  /// The best recent price of these services.
  [[nodiscard]] std::optional<double> recent_eur_per_mwh(Serves serves) const;

  /// By service. The one that pays more gets the band up to its usual volume, and the other the
  /// rest. `error_mw` is what the sites are expected to add to it.
  [[nodiscard]] std::array<Deal, 2> trade(const Band& band, double error_mw) const;

 private:
  struct Terms {
    std::optional<double> bid;
    std::optional<double> recent;
    double usual_mw = 0;
    double factor = 0;
    double room_mw = 0;  ///< What the auction takes at the bid price.
    double called = 0;
  };

  [[nodiscard]] std::optional<double> best(Serves serves,
                                           std::optional<double> Terms::*price) const;

  double sign_;
  std::array<Terms, 2> terms_;
};

}  // namespace derfolio::greedy
