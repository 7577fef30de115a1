#include "cli/options.hpp"

#include <fmt/format.h>

#include "derfolio/core/text.hpp"

namespace derfolio::cli {
namespace {

std::chrono::duration<double> parse_time_limit(std::string_view text) {
  const std::map<std::string_view, double> seconds_in{
      {"", 1}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}};
  const std::size_t digits = text.find_last_of("0123456789") + 1;
  const auto number = parse_number(text.substr(0, digits));
  const auto unit = seconds_in.find(trim(text.substr(digits)));
  if (!number || *number <= 0 || unit == seconds_in.end()) {
    throw InputError(
        fmt::format("--time-limit {}: expected seconds above 0, or a time such as 45m or 8h.",
                    in_quotes(text)));
  }
  return std::chrono::duration<double>(*number * unit->second);
}

}  // namespace

OptimizeOptions how_to_run(const Options& options) {
  OptimizeOptions how{
      .resume = options.resume, .cluster = options.cluster, .sensitivity = options.sensitivity};
  if (!options.output.empty()) how.file = options.output;
  if (!options.time_limit.empty()) how.time_limit = parse_time_limit(options.time_limit);
  if (how.resume && !how.file)
    throw InputError("--resume needs the result file. Name it with -o FILE.h5.");
  return how;
}

}  // namespace derfolio::cli
