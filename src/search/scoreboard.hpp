#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "derfolio/search/genetic.hpp"

namespace derfolio::search {

/// Keeps every score so far, so that no genome is scored twice.
class Scoreboard {
 public:
  explicit Scoreboard(const Problem& problem) : problem_(&problem) {}

  /// Scores those of the genomes that have no score yet, and returns them.
  std::vector<Genome> score(const std::vector<Genome>& genomes);
  /// Turns a relaxed score into a real one.
  void round(const Genome& genome);

  [[nodiscard]] bool has(const Genome& genome) const { return scores_.contains(genome); }
  [[nodiscard]] const Score& operator[](const Genome& genome) const { return scores_.at(genome); }
  [[nodiscard]] std::size_t size() const { return scores_.size(); }
  /// Best first. Of equals, the earlier comes first.
  [[nodiscard]] const std::vector<Genome>& ranking() const { return ranking_; }
  [[nodiscard]] const Genome& best() const { return ranking_.front(); }
  [[nodiscard]] double best_fitness() const { return (*this)[best()].fitness; }
  [[nodiscard]] bool has_feasible() const { return size() > 0 && (*this)[best()].feasible; }

 private:
  void rank(std::size_t sorted);

  const Problem* problem_;
  std::map<Genome, Score> scores_;
  std::vector<Genome> ranking_;
};

}  // namespace derfolio::search
