#pragma once

#include <optional>
#include <span>
#include <vector>

#include "derfolio/scenarios/source.hpp"
#include "scenarios/calibration.hpp"
#include "scenarios/error_shape.hpp"
#include "scenarios/process.hpp"

namespace derfolio {

/// How one source strays from its forecast: a process of scores, and their map to errors.
class ErrorModel {
 public:
  /// Empty for a source that is certain or listed. Fits a measured one.
  static std::optional<ErrorModel> of(const Source& source);

  [[nodiscard]] const Process& process() const { return process_; }
  [[nodiscard]] Minutes step() const { return step_; }

  /// The source's value at a step of the study, where the process stands at `score`.
  [[nodiscard]] double value(std::size_t t, double score) const;

  /// The score at which it takes a value. 0 where the source cannot err.
  [[nodiscard]] double score(std::size_t t, double value) const;

  /// For two fitted models: the correlation of their shocks that gives the measured one.
  [[nodiscard]] double shock_correlation(const ErrorModel& other) const;

 private:
  ErrorModel(const Source& source, Process process, Minutes step);

  const Source* source_;
  Process process_;
  Minutes step_;
  double sigma_ = 0;
  std::optional<ErrorShape> shape_;
  std::optional<Calibration> calibration_;
  std::vector<double> positions_;  ///< Of the study's forecasts in the shape.
  std::vector<double> spread_;     ///< By step: the unit of the shape's errors.
};

}  // namespace derfolio
