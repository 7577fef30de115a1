#pragma once

#include <filesystem>
#include <span>

#include "cli/console.hpp"
#include "cli/options.hpp"
#include "derfolio/results/outcome.hpp"

namespace derfolio::cli {

/// Before any work is done: throws `InputError` if the file exists and `--force` is not given, or
/// if it could not be written. An empty path passes.
void check_writable(const std::filesystem::path& file, const Options& options);

/// Writes none of the files unless all may be written.
void write_all(std::span<const TextFile> files, const std::filesystem::path& folder,
               const Options& options);

/// The place of a result's report. An earlier report there may be replaced, since it is made from
/// the result; any other file makes this throw `InputError`.
std::filesystem::path report_beside(const std::filesystem::path& result, const Options& options);

/// Checks the places of the result that `-o` names, and of its report.
void check_result_writable(const Options& options);

/// Writes the result that `-o` names, if any, and its report.
void save(const Outcome& outcome, const Options& options, Console& console);
/// Writes the report of the result that `-o` names, if that is written already.
void save_report(const Options& options, Console& console);

}  // namespace derfolio::cli
