#pragma once

#include <cstddef>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/scenarios/source.hpp"

namespace derfolio {

class ErrorModel;

/// Corrects a source's forecast by the errors that have been measured so far.
class Nowcast {
 public:
  /// The source and its model must outlive it. `step` is the study's.
  Nowcast(const Source& source, const ErrorModel& model, Minutes step);

  /// What is expected of a later step, from the outturn of the first `measured` steps alone.
  [[nodiscard]] double expected(std::size_t step, std::size_t measured) const;

 private:
  const Source* source_;
  const ErrorModel* model_;
  std::vector<double> scores_;  ///< Of the outturn, each from its own step.
  Matrix weights_;              ///< By how far ahead, and by how far back a score lies.
};

}  // namespace derfolio
