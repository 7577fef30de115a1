#pragma once

#include <filesystem>
#include <map>
#include <vector>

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

}  // namespace derfolio
