#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/study/scenario_set.hpp"

namespace derfolio {

/// The forecasts that come in through a day of intraday auctions, and what comes true. Round 0 is
/// the day-ahead auction, and the intraday auctions follow. The study must outlive it.
class ForecastUpdates {
 public:
  explicit ForecastUpdates(const Study& study);

  /// Where a source has no `actual`, the last forecast for a step comes true.
  [[nodiscard]] const ScenarioSet& outturn() const { return outturn_; }

  /// For each source after the price, a day as a round sees it: the outturn before the step
  /// `measured`, and the round's forecast from there.
  [[nodiscard]] std::vector<Matrix> outputs(std::size_t round, StepRange day,
                                            std::size_t measured) const;

 private:
  using Forecasts = std::vector<std::vector<double>>;  ///< By source and step.

  static std::vector<Forecasts> forecasts_by_round(const Study& study);
  static std::vector<Matrix> outturns(const Study& study, const std::vector<Forecasts>& by_round);

  std::vector<Forecasts> by_round_;
  ScenarioSet outturn_;
};

}  // namespace derfolio
