#pragma once

#include <vector>

#include "derfolio/simulate/information.hpp"

namespace derfolio {

/// Names the prices for one pay-as-bid capacity market. It bids the multiple of the forecast that
/// would have earned most in the last weeks' auctions.
class CapacityPricing {
 public:
  /// Turns a day's forecast prices into bids. Call it once for each day, in their order.
  void price(CapacityProduct& product, std::size_t market, StepRange day, const Information& known);

 private:
  static constexpr std::size_t factors = 21;

  static double factor(std::size_t index) { return 0.5 + 0.05 * static_cast<double>(index); }
  void learn(std::size_t market, const Information& known);

  std::vector<double> earned_ = std::vector<double>(factors);  ///< By factor, fading with time.
  StepRange last_day_;
  std::vector<double> last_forecast_;
};

}  // namespace derfolio
