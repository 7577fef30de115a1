#pragma once

#include <filesystem>

#include "cli/console.hpp"
#include "cli/options.hpp"
#include "derfolio/results/outcome.hpp"

namespace derfolio::cli {

/// Before any work is done: throws `InputError` if the file exists and `--force` is not given, or
/// if it could not be written. An empty path passes.
void check_writable(const std::filesystem::path& file, const Options& options);

/// Writes the result file, if `-o` names one.
void save(const Outcome& outcome, const Options& options, Console& console);

}  // namespace derfolio::cli
