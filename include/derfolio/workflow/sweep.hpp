#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "derfolio/core/monitor.hpp"
#include "derfolio/results/outcome.hpp"

namespace derfolio {

class Cluster;

/// What a sweep varies, what it holds fixed, and how it runs.
struct SweepOptions {
  std::vector<std::string> vary;       ///< Each `NAME` or `NAME=FROM:TO:STEP`: a size or a key.
  std::vector<std::string> set;        ///< `ASSET=SIZE` for sizes that do not vary.
  std::vector<std::string> overrides;  ///< `KEY=VALUE` for keys that do not vary.
  bool showcase = false;               ///< Keep the schedules of the best point.
  Cluster* cluster = nullptr;          ///< To score on. Its inputs must have been checked.
};

/// Scores every combination. The last name varies fastest. Every point is checked before the
/// first is scored.
Outcome sweep(const std::filesystem::path& study_file, const SweepOptions& options,
              Monitor& monitor = Monitor::none());

}  // namespace derfolio
