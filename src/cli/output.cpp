#include "cli/output.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "derfolio/results/record.hpp"

namespace derfolio::cli {

void check_writable(const std::filesystem::path& file, const Options& options) {
  namespace fs = std::filesystem;
  if (file.empty()) return;
  const auto error = [&](const std::string& problem) {
    return InputError(fmt::format("{}: {}.", file.string(), problem));
  };
  std::error_code ignored;
  if (fs::is_directory(file, ignored) || !file.has_filename()) {
    throw error("this is a folder. Name a file");
  }
  if (fs::equivalent(file, options.input, ignored))
    throw error("this is the input. Name another file");
  if (fs::is_other(file, ignored)) return;
  if (fs::exists(file, ignored) && !options.force && !options.resume) {
    throw error("the file exists. Name another, or overwrite it with --force");
  }
  fs::path folder = fs::absolute(file).parent_path();
  while (!fs::exists(folder, ignored) && folder.has_relative_path()) folder = folder.parent_path();
  if (!fs::is_directory(folder, ignored) || access(folder.c_str(), W_OK) != 0) {
    throw error(
        fmt::format("{} is no folder that can be written to. Choose another", folder.string()));
  }
}

void save(const Outcome& outcome, const Options& options, Console& console) {
  if (options.output.empty()) return;
  write_hdf5(record(outcome), options.output);
  console.note("Wrote " + options.output.string());
}

}  // namespace derfolio::cli
