#include "derfolio/workflow/optimize.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/summary.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/results/json.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio::cli {
namespace {

std::string front_table(const Outcome& outcome) {
  constexpr std::size_t most_size_columns = 8;
  const Study& study = outcome.study;
  auto genes = ranged_sizes(study);
  if (genes.size() > most_size_columns) genes.clear();
  std::vector<Row> rows{figure_heads()};
  for (const std::size_t gene : genes) rows.back().push_back(study.sizes[gene].name);
  const std::size_t best = outcome.best();
  for (const std::size_t member : outcome.front()) {
    const Evaluation& evaluation = outcome.evaluations[member];
    Row& row = rows.emplace_back(figure_cells(study, evaluation));
    for (const std::size_t gene : genes)
      row.push_back(fmt::format("{}", evaluation.portfolio[gene]));
    if (member == best) row.emplace_back("best");
  }
  return "Pareto front of the scored portfolios: expected RoI against its distance to the CVaR "
         "RoI\n" +
         format_table(rows, 0);
}

std::string search_lines(const Outcome& outcome, const SearchRecord& search) {
  const Evaluation& richest = outcome.evaluations[outcome.most_profitable()];
  return fmt::format(
      "Scored {} portfolios in {} generations; stop reason: {}.\n"
      "The highest profit after capex, {} EUR/year, comes with {}.\n",
      outcome.evaluations.size(), search.generations.size(), search.stop_reason,
      with_thousands(richest.profit_eur()), describe(outcome.study, richest.portfolio));
}

}  // namespace

void run_optimize(const Options& options, Console& console) {
  check_writable(options.output, options);
  const Session session(load_study(options.input, options.overrides), console);
  console.warn(session.warnings());
  OptimizeOptions how;
  if (options.output.empty()) {
    console.note("Nothing is saved. Name a result file with -o FILE.h5.");
  } else {
    how.file = options.output;
  }
  const Outcome outcome = optimize(session, how);
  console.warn(outcome.warnings);
  console.print(options.json ? to_json(outcome)
                             : fmt::format("{}\nBest portfolio\n{}{}\n{}", headline(outcome.study),
                                           best_portfolio(outcome),
                                           search_lines(outcome, outcome.search.value()),
                                           front_table(outcome)));
  if (how.file) console.note("Wrote " + how.file->string());
}

}  // namespace derfolio::cli
