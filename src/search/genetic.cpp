#include "derfolio/search/genetic.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "search/breeder.hpp"

namespace derfolio::search {
namespace {

class Evolution {
 public:
  Evolution(const Problem& problem, const Settings& settings)
      : problem_(&problem), settings_(&settings), breeder_(problem, settings) {}

  const Generation& next() {
    std::vector<Genome> population = history_.empty() ? breeder_.first_population() : offspring();
    score_new(population);
    std::ranges::stable_sort(population, std::greater(),
                             [&](const Genome& genome) { return scores_.at(genome).fitness; });

    std::vector<double> ascending;
    for (auto genome = population.rbegin(); genome != population.rend(); ++genome) {
      ascending.push_back(scores_.at(*genome).fitness);
    }
    if (!history_.empty()) history_.back().population.clear();
    history_.push_back({.population = std::move(population),
                        .best_fitness = ascending.back(),
                        .quartile_fitness = quantile(ascending, 0.25),
                        .scored = scores_.size()});
    history_.back().stop = stop_reason();
    return history_.back();
  }

 private:
  std::vector<Genome> offspring() {
    const auto& parents = history_.back().population;
    const auto elite = static_cast<std::ptrdiff_t>(std::max<std::size_t>(1, parents.size() / 16));
    std::vector<Genome> children(parents.begin(), parents.begin() + elite);
    while (children.size() < parents.size()) {
      const Genome& mother = parents[breeder_.select(parents.size())];
      children.push_back(breeder_.child(mother, parents[breeder_.select(parents.size())]));
    }
    return children;
  }

  void score_new(const std::vector<Genome>& population) {
    std::vector<Genome> unscored;
    std::set<Genome> seen;
    for (const Genome& genome : population) {
      if (!scores_.contains(genome) && seen.insert(genome).second) unscored.push_back(genome);
    }
    const auto scores = problem_->score(unscored);
    for (std::size_t i = 0; i < unscored.size(); ++i) scores_.emplace(unscored[i], scores[i]);
  }

  [[nodiscard]] std::optional<StopReason> stop_reason() const {
    double genomes = 1;
    for (const Gene& gene : problem_->space.genes) genomes *= gene.highest + 1;
    if (static_cast<double>(scores_.size()) >= genomes) return StopReason::all_scored;

    if (history_.size() > settings_->patience) {
      const auto recent = std::span(history_).last(settings_->patience + 1);
      const Generation& first = recent.front();
      if (recent.back().best_fitness == first.best_fitness) return StopReason::best_unchanged;
      const bool settled = std::ranges::all_of(recent, [&](const Generation& later) {
        return std::abs(later.quartile_fitness - first.quartile_fitness) <=
               0.01 * std::abs(first.quartile_fitness);
      });
      if (settled) return StopReason::quartile_unchanged;
    }
    if (history_.size() >= settings_->generations) return StopReason::generation_limit;
    return {};
  }

  const Problem* problem_;
  const Settings* settings_;
  Breeder breeder_;
  std::map<Genome, Score> scores_;
  std::vector<Generation> history_;  ///< Only the last keeps its population.
};

}  // namespace

void evolve(const Problem& problem, const Settings& settings,
            const std::function<void(const Generation&)>& observe) {
  Evolution evolution(problem, settings);
  while (true) {
    const Generation& generation = evolution.next();
    observe(generation);
    if (generation.stop) return;
  }
}

}  // namespace derfolio::search
