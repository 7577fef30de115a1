#pragma once

#include <optional>

#include "forecast/day_table.hpp"

namespace derfolio::forecast {

/// The hourly series that forecasts are made from. A day with a price has all its drivers.
struct History {
  const Calendar& calendar;
  std::vector<Day> prices;
  std::vector<std::vector<Day>> drivers;
};

/// Measures prices against the last weeks', and damps spikes. So days of a crisis and calm ones can
/// be fitted together.
class PriceScale {
 public:
  /// From the days before one. At least one of them must be known.
  PriceScale(const std::vector<Day>& prices, std::size_t day);

  [[nodiscard]] double range() const { return range_; }
  [[nodiscard]] Day scaled(const Day& prices) const;
  [[nodiscard]] Day prices(const Day& scaled) const;

 private:
  double median_;
  double range_;
  double widest_;  ///< No forecast lies further out, when scaled.
};

/// All that is known at a day's gate, in that day's scale.
struct Regressors {
  PriceScale scale;
  Day naive;               ///< The fit learns what to add to this.
  Eigen::MatrixXd values;  ///< By hour and regressor.
};

/// It reads no price of that day or a later one. Empty if too little is known.
std::optional<Regressors> regressors_of(const History& history, std::size_t day);

}  // namespace derfolio::forecast
