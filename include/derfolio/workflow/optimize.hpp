#pragma once

#include <filesystem>
#include <optional>

#include "derfolio/workflow/session.hpp"

namespace derfolio {

struct OptimizeOptions {
  /// The result file. It is written after every generation, and at the end.
  std::optional<std::filesystem::path> file;
};

/// Searches the ranged sizes. Throws `InputError` if there is nothing to search.
Outcome optimize(const Session& session, const OptimizeOptions& options = {});

}  // namespace derfolio
