#include "derfolio/results/record.hpp"

#include "results/record_parts.hpp"

namespace derfolio {
namespace {

void record_search(Archive& archive, const Study& study, const SearchRecord& search) {
  using Generation = SearchRecord::Generation;
  Dataset::Integers rows;
  for (const Generation& generation : search.generations) {
    rows.insert(rows.end(), generation.population.begin(), generation.population.end());
  }
  archive.put("/populations",
              {rows, {search.generations.size(), study.search.genetic.population}, "row"});
  archive.put("/search/best_fitness", pluck(search.generations, &Generation::best_fitness),
              fitness_unit(study));
  archive.put("/search/scored", pluck(search.generations, &Generation::scored), "portfolios");
  archive.put_scalar("/search/stop_reason", search.stop_reason, "text");
  archive.put_scalar("/search/fitness_bound", or_nan(search.fitness_bound), fitness_unit(study));
}

void record_sweep(Archive& archive, const SweepRecord& sweep) {
  archive.put("/sweep/names", sweep.names, "text");
  archive.put("/sweep/values", {pluck(sweep.values.values(), std::identity()),
                                {sweep.values.rows(), sweep.values.cols()},
                                "as named in /sweep/names"});
}

}  // namespace

Archive record(const Outcome& outcome) {
  const Study& study = outcome.study;
  Archive archive;
  archive.put_scalar("/command", outcome.command, "text");
  archive.put("/warnings", outcome.warnings, "text");
  record_study(archive, study);
  record_evaluations(archive, "/evaluations", study, outcome.evaluations);
  archive.put("/front", pluck(outcome.front(), std::identity()), "row");
  if (outcome.search) record_search(archive, study, *outcome.search);
  if (outcome.sweep) record_sweep(archive, *outcome.sweep);
  if (outcome.evaluations.empty()) return archive;

  record_evaluation(archive, "/best", study, outcome.evaluations[outcome.best()]);
  archive.put_scalar("/best/row", static_cast<std::int64_t>(outcome.best()), "row");
  if (outcome.details) record_details(archive, study, *outcome.details);
  return archive;
}

}  // namespace derfolio
