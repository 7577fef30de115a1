#include "derfolio/workflow/optimize.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/search_summary.hpp"
#include "cli/summary.hpp"
#include "derfolio/results/json.hpp"

namespace derfolio::cli {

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
