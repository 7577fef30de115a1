#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/study/study.hpp"

namespace derfolio {

/// Looks back to the same time on the clock, across clock changes too.
class PastDays {
 public:
  PastDays(const TimeGrid& grid, std::size_t days);

  /// The mean at a step's time of day, over the last days among the first `known` steps.
  [[nodiscard]] std::optional<double> mean(std::span<const double> series, std::size_t step,
                                           std::size_t known) const;

 private:
  std::size_t days_;
  std::ptrdiff_t steps_per_day_;
  std::vector<std::ptrdiff_t> offsets_;  ///< From UTC, in steps.
};

/// Means of the markets' past prices, by step. They are the same for all portfolios and scenarios,
/// and so are worked out once. Each is absent until there is a past to tell it from.
struct PriceHistory {
  using Means = std::vector<std::optional<double>>;

  /// The past of one reserve product.
  struct OfProduct {
    Means price;         ///< At this time of day, as known when the step's auction closes.
    Means volume;        ///< The same for the volume.
    Means recent_price;  ///< Over all times of day, as known when the step begins.
  };

  PriceHistory() = default;
  PriceHistory(const Study& study, std::span<const std::size_t> traded);

  std::vector<std::size_t> closure;  ///< How many steps had ended when a step's auction closed.
  std::array<OfProduct, products.size()> reserve;
  Means regulation_up;  ///< The dual rule's price at this time of day, as known when a step begins.
  Means regulation_down;  ///< The same for regulating down.
};

}  // namespace derfolio
