#include "cli/output.hpp"

#include <fmt/format.h>

#include <fstream>

#include "derfolio/results/record.hpp"
#include "derfolio/results/report.hpp"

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
  if (fs::exists(file, ignored) && !options.force) {
    throw error("the file exists. Name another, or overwrite it with --force");
  }
  check_can_write(file);
}

void write_all(std::span<const TextFile> files, const std::filesystem::path& folder,
               const Options& options) {
  for (const TextFile& file : files) check_writable(folder / file.name, options);
  for (const TextFile& file : files) write_file(folder / file.name, file.content);
}

std::filesystem::path report_beside(const std::filesystem::path& result, const Options& options) {
  std::filesystem::path page = result;
  page.replace_extension(result.extension() == ".html" ? ".report.html" : ".html");
  std::string start(report_signature.size(), ' ');
  std::ifstream(page).read(start.data(), std::ssize(start));
  if (start != report_signature) check_writable(page, options);
  return page;
}

void check_result_writable(const Options& options) {
  Options for_result = options;
  for_result.force = options.force || options.resume;
  check_writable(options.output, for_result);
  if (!options.output.empty() && !std::filesystem::is_other(options.output))
    report_beside(options.output, options);
}

void save(const Outcome& outcome, const Options& options, Console& console) {
  if (!options.output.empty()) write_hdf5(record(outcome), options.output);
  save_report(options, console);
}

void save_report(const Options& options, Console& console) {
  if (!std::filesystem::is_regular_file(options.output)) return;
  const auto page = report_beside(options.output, options);
  write_file(page, report_page(read_hdf5(options.output)));
  console.note(fmt::format("Wrote {} and {}", options.output.string(), page.string()));
}

}  // namespace derfolio::cli
