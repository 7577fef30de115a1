#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "derfolio/core/files.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/results/csv.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"

namespace derfolio::cli {

void run_schedule(const Options& options, Console& console) {
  check_writable(options.output, options);
  check_writable(options.mps, options);
  if (!options.mps.empty() && std::filesystem::weakly_canonical(options.mps) ==
                                  std::filesystem::weakly_canonical(options.output)) {
    throw InputError("-o and --write-mps name the same file. Give each its own.");
  }
  if (options.backtest && !options.mps.empty())
    throw InputError("--write-mps: a day of the backtest is no single program. Remove --backtest.");
  const auto day = parse_date(options.day);
  if (!day) {
    throw InputError(
        fmt::format("--day {}: expected a date such as 2024-06-30.", in_quotes(options.day)));
  }
  const Study study = load_study(options.input, options.overrides);
  for (const auto& file : {options.output, options.mps}) refuse_to_overwrite(study, file);
  if (!options.mps.empty() && study.strategy != StrategyKind::stochastic &&
      study.strategy != StrategyKind::intraday) {
    throw InputError(
        fmt::format("--write-mps: the {} strategy solves no program. Add --strategy stochastic.",
                    strategy_names[static_cast<std::size_t>(study.strategy)]));
  }
  if (!options.mps.empty() && study.strategy == StrategyKind::stochastic &&
      study.operation.rolling) {
    throw InputError(
        "--write-mps: a day of rolling windows is no single program. Remove "
        "operation.rolling_hours.");
  }
  const Portfolio portfolio = make_portfolio(study, options.set);
  const std::size_t window = window_of(study, *day);

  const Session session(study, console);
  console.warn(session.warnings());
  const Plan plan = (options.backtest ? backtest_window : plan_window)(session, portfolio, window);
  if (options.backtest) console.warn(backtest_warnings(study));
  if (!options.mps.empty()) {
    const Problem program = session.evaluator().bidding_program(portfolio, window).value();
    write_file(options.mps, to_mps(program, study.solver.effort));
  }
  const std::string csv = schedule_csv(plan, study.grid, *day);
  options.output.empty() ? console.print(csv) : write_file(options.output, csv);
}

}  // namespace derfolio::cli
