#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include <functional>
#include "derfolio/results/outcome.hpp"
#include "derfolio/score/backtest.hpp"
#include "derfolio/score/evaluation.hpp"

namespace derfolio {

/// What an earlier run of `optimize` left in its result file.
struct Checkpoint {
  std::vector<Evaluation> evaluations;
  std::map<Portfolio, Backtest> backtests;
};

/// Throws `InputError`, naming each change, unless that run was of this very study.
Checkpoint read_checkpoint(const std::filesystem::path& file, const Study& study);

/// The points that an earlier `sweep` has scored, and the study of the best of them. `study_at`
/// loads the study for the values of a point. Throws `InputError` unless that sweep varied `names`,
/// and was of the same study.
Outcome read_sweep(const std::filesystem::path& file, const std::vector<std::string>& names,
                   const std::function<Study(std::span<const double>)>& study_at);

}  // namespace derfolio
