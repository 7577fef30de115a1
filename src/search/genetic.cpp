#include "derfolio/search/genetic.hpp"

#include "search/evolution.hpp"

namespace derfolio::search {

void evolve(const Problem& problem, const Settings& settings,
            const std::function<void(const Generation&)>& observe) {
  double genomes = 1;
  for (const Gene& gene : problem.space.genes) genomes *= gene.highest + 1;
  Scoreboard scores(problem);
  const auto make = settings.mode == Mode::pareto ? make_nsga2
                    : problem.divisor             ? make_cut_search
                                                  : make_elitist;
  const auto evolution = make(problem, settings, scores);
  for (std::size_t number = 1;; ++number) {
    Generation generation = evolution->next();
    if (static_cast<double>(scores.size()) >= genomes) generation.stop = StopReason::all_scored;
    if (!generation.stop && number >= settings.generations) {
      generation.stop = StopReason::generation_limit;
    }
    if (generation.stop) evolution->conclude(generation);
    generation.best_fitness = scores.best_fitness();
    generation.scored = scores.size();
    observe(generation);
    if (generation.stop) return;
  }
}

}  // namespace derfolio::search
