#include "derfolio/workflow/optimize.hpp"

#include <fmt/format.h>

#include <map>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/search_summary.hpp"
#include "cli/summary.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/results/json.hpp"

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

OptimizeOptions how_to_run(const Options& options) {
  OptimizeOptions how{.resume = options.resume, .cluster = options.cluster};
  if (!options.output.empty()) how.file = options.output;
  if (!options.time_limit.empty()) how.time_limit = parse_time_limit(options.time_limit);
  if (how.resume && !how.file)
    throw InputError("--resume needs the result file. Name it with -o FILE.h5.");
  return how;
}

}  // namespace

void run_optimize(const Options& options, Console& console) {
  const OptimizeOptions how = how_to_run(options);
  check_result_writable(options);
  const Session session(load_study(options.input, options.overrides), console);
  console.warn(session.warnings());
  if (!how.file) console.note("Nothing is saved. Name a result file with -o FILE.h5.");

  const Outcome outcome = optimize(session, how);
  console.warn(outcome.warnings);
  console.print(options.json ? to_json(outcome)
                             : fmt::format("{}{}\nBest portfolio in the plan\n{}{}",
                                           headline(outcome.study), recommendation_summary(outcome),
                                           best_portfolio(outcome), search_summary(outcome)));
  save_report(options, console);
}

}  // namespace derfolio::cli
