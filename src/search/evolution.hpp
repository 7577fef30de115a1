#pragma once

#include <map>
#include <memory>
#include <vector>

#include "derfolio/search/genetic.hpp"

namespace derfolio::search {

/// Keeps every score so far, so that no genome is scored twice.
class Scoreboard {
 public:
  explicit Scoreboard(const Problem& problem) : problem_(&problem) {}

  /// Scores those of the genomes that have no score yet, and returns them.
  std::vector<Genome> score(const std::vector<Genome>& genomes);

  [[nodiscard]] bool has(const Genome& genome) const { return scores_.contains(genome); }
  [[nodiscard]] const Score& operator[](const Genome& genome) const { return scores_.at(genome); }
  [[nodiscard]] std::size_t size() const { return scores_.size(); }
  [[nodiscard]] double best_fitness() const { return (*this)[best_].fitness; }
  [[nodiscard]] const Genome& best() const { return best_; }

 private:
  const Problem* problem_;
  std::map<Genome, Score> scores_;
  Genome best_;
};

/// The interface of a genetic algorithm: one way to get from a generation to the next.
class Evolution {
 public:
  Evolution() = default;
  Evolution(const Evolution&) = delete;
  Evolution& operator=(const Evolution&) = delete;
  virtual ~Evolution() = default;

  /// Sets the population, and what only this way knows: a bound, or a reason of its own to stop.
  virtual Generation next() = 0;
};

std::unique_ptr<Evolution> make_elitist(const Problem& problem, const Settings& settings,
                                        Scoreboard& scores);
std::unique_ptr<Evolution> make_nsga2(const Problem& problem, const Settings& settings,
                                      Scoreboard& scores);

}  // namespace derfolio::search
