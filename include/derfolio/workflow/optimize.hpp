#pragma once

#include <chrono>
#include <filesystem>
#include <optional>

#include "derfolio/workflow/session.hpp"

namespace derfolio {

class Cluster;

/// How `optimize` runs: where it saves, whether it resumes, for how long, and on which ranks.
struct OptimizeOptions {
  /// The result file. It is written after every generation, and at the end.
  std::optional<std::filesystem::path> file;
  /// Go on from what the file holds. The outcome is exactly that of an unbroken run.
  bool resume = false;
  std::optional<std::chrono::duration<double>> time_limit = {};
  Cluster* cluster = nullptr;  ///< To score on. Its inputs must have been checked.
  bool showcase = false;       ///< Keep the winner's schedules even without a file.
  bool sensitivity = false;    ///< Also rank the inputs by their effect on the NPV.
};

/// Throws the `InputError` that `optimize` would, for a study that cannot be searched.
void check_search(const Study& study);

/// Searches the ranged sizes. Throws `InputError` if there is nothing to search.
/// When the time is up or the monitor asks to stop, it returns what it has so far.
Outcome optimize(const Session& session, const OptimizeOptions& options = {});

}  // namespace derfolio
