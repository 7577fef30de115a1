#include "derfolio/workflow/optimize.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "derfolio/results/record.hpp"
#include "derfolio/study/portfolio.hpp"
#include "workflow/details.hpp"
#include "workflow/encoding.hpp"
#include "workflow/polish.hpp"

namespace derfolio {
namespace {

void finish(const Session& session, Outcome& outcome) {
  const Study& study = session.study();
  std::vector<std::size_t> finalists(outcome.evaluations.size());
  std::iota(finalists.begin(), finalists.end(), 0);
  std::ranges::stable_sort(finalists, std::greater(),
                           [&](std::size_t row) { return outcome.evaluations[row].fitness; });
  finalists.resize(std::min(finalists.size(), study.search.finalists));
  std::vector<WindowResult> best_windows;
  for (const std::size_t row : finalists) {
    Evaluation& finalist = outcome.evaluations[row];
    auto windows = run_polished(session.evaluator(), finalist.portfolio, session.monitor());
    finalist = score(study, finalist.portfolio, study.strategy, windows);
    if (row == outcome.best()) best_windows = std::move(windows);
  }
  outcome.details = details_of(session, outcome.evaluations[outcome.best()].portfolio,
                               std::move(best_windows), session.monitor());
  warn_about_solves(outcome);
}

}  // namespace

Outcome optimize(const Session& session, const OptimizeOptions& options) {
  const Study& study = session.study();
  if (ranged_sizes(study).empty()) {
    throw InputError(fmt::format(
        "{}: there is nothing to search. Give a size a range, such as size_mw = {{ min = 0, max = "
        "10, step = 0.5 }}, or use evaluate.",
        study.provenance.file));
  }
  Outcome outcome = session.blank_outcome("optimize");
  SearchRecord& course = outcome.search.emplace();
  const Encoding encoding(study, ranged_sizes(study), make_portfolio(study));
  std::map<search::Genome, std::size_t> rows;

  search::Problem problem{.space = encoding.space(), .seed = study.seed};
  for (const Portfolio& start : study.search.start) problem.start.push_back(encoding.genome(start));
  problem.score = [&](std::span<const search::Genome> genomes) {
    std::vector<Portfolio> portfolios;
    for (const auto& genome : genomes) portfolios.push_back(encoding.portfolio(genome));
    std::vector<search::Score> scores;
    for (Evaluation& evaluation : session.evaluator().evaluate(portfolios, session.monitor())) {
      rows[genomes[scores.size()]] = outcome.evaluations.size();
      scores.push_back({evaluation.fitness});
      outcome.evaluations.push_back(std::move(evaluation));
    }
    return scores;
  };
  search::evolve(problem, study.search.genetic, [&](const search::Generation& generation) {
    course.generations.push_back(
        {.best_fitness = generation.best_fitness, .scored = generation.scored});
    for (const auto& genome : generation.population) {
      course.generations.back().population.push_back(rows.at(genome));
    }
    if (generation.stop) {
      course.stop_reason = search::stop_reason_names[static_cast<std::size_t>(*generation.stop)];
    }
    if (options.file) write_hdf5(record(outcome), *options.file);
    session.monitor().note(
        fmt::format("Generation {}: {} scored, best fitness {:.6f} with {}",
                    course.generations.size(), generation.scored, generation.best_fitness,
                    describe(study, encoding.portfolio(generation.population[0]))));
  });
  finish(session, outcome);
  if (options.file) write_hdf5(record(outcome), *options.file);
  return outcome;
}

}  // namespace derfolio
