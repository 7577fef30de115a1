#include "derfolio/workflow/evaluate.hpp"

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/summary.hpp"
#include "derfolio/results/json.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio::cli {

void run_evaluate(const Options& options, Console& console) {
  check_result_writable(options);
  const Study study = load_study(options.input, options.overrides);
  refuse_to_overwrite(study, options.output);
  const Portfolio portfolio = make_portfolio(study, options.set);
  const Outcome outcome = evaluate(Session(study, console), portfolio,
                                   {.showcase = !options.output.empty(),
                                    .validate = options.validate,
                                    .backtest = options.backtest,
                                    .fleets = options.fleets,
                                    .sensitivity = options.sensitivity});
  console.warn(outcome.warnings);
  console.print(options.json ? to_json(outcome) : headline(study) + "\n" + best_portfolio(outcome));
  save(outcome, options, console);
}

}  // namespace derfolio::cli
