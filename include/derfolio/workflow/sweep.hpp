#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <chrono>
#include <optional>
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
  /// The result file. It is written as points are scored, and at the end.
  std::optional<std::filesystem::path> file = {};
  bool resume = false;  ///< Keep the points that the file holds. All of them must be in this sweep.
  std::optional<std::chrono::duration<double>> time_limit = {};
};

/// Scores every combination. The last name varies fastest. Every point is checked before the
/// first is scored. When the time is up, or the monitor asks a sweep with a file to stop, it
/// returns the points that it has.
Outcome sweep(const std::filesystem::path& study_file, const SweepOptions& options,
              Monitor& monitor = Monitor::none());

}  // namespace derfolio
