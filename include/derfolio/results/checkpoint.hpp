#pragma once

#include <filesystem>
#include <vector>

#include "derfolio/score/evaluation.hpp"

namespace derfolio {

/// The evaluations that an earlier run of `optimize` left in its result file.
/// Throws `InputError`, naming each change, unless that run was of this very study.
std::vector<Evaluation> read_checkpoint(const std::filesystem::path& file, const Study& study);

}  // namespace derfolio
