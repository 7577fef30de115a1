#include "derfolio/search/genetic.hpp"

#include <set>
#include <utility>

#include "search/evolution.hpp"

namespace derfolio::search {

std::vector<Genome> Scoreboard::score(const std::vector<Genome>& genomes) {
  std::vector<Genome> unscored;
  std::set<Genome> seen;
  for (const Genome& genome : genomes) {
    if (!has(genome) && seen.insert(genome).second) unscored.push_back(genome);
  }
  auto scores = problem_->score(unscored);
  for (std::size_t i = 0; i < unscored.size(); ++i) {
    if (scores_.empty() || scores[i].fitness > best_fitness()) best_ = unscored[i];
    scores_.emplace(unscored[i], std::move(scores[i]));
  }
  return unscored;
}

void evolve(const Problem& problem, const Settings& settings,
            const std::function<void(const Generation&)>& observe) {
  double genomes = 1;
  for (const Gene& gene : problem.space.genes) genomes *= gene.highest + 1;
  Scoreboard scores(problem);
  const auto evolution = settings.mode == Mode::pareto ? make_nsga2(problem, settings, scores)
                                                       : make_elitist(problem, settings, scores);
  for (std::size_t number = 1;; ++number) {
    Generation generation = evolution->next();
    generation.best_fitness = scores.best_fitness();
    generation.scored = scores.size();
    if (static_cast<double>(scores.size()) >= genomes) generation.stop = StopReason::all_scored;
    if (!generation.stop && number >= settings.generations) {
      generation.stop = StopReason::generation_limit;
    }
    observe(generation);
    if (generation.stop) return;
  }
}

}  // namespace derfolio::search
