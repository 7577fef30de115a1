#include "cli/commands.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio::cli {

void run_sensitivity(const Options& options, Console& console) {
  Options with_sensitivity = options;
  with_sensitivity.sensitivity = true;
  if (!options.set.empty() || ranged_sizes(load_study(options.input, options.overrides)).empty()) {
    if (options.resume)
      throw InputError(
          "--resume goes on from a search, and this is one portfolio. Remove --resume or --set.");
    return run_evaluate(with_sensitivity, console);
  }
  if (options.backtest) with_sensitivity.overrides.emplace_back("search.backtest=true");
  run_optimize(with_sensitivity, console);
}

}  // namespace derfolio::cli
