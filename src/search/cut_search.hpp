#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "derfolio/search/upper_bound.hpp"
#include "search/evolution.hpp"

namespace derfolio::search {

/// Steers a search by the cutting planes of its scores: what to skip, what to try, and when it is
/// done.
class CutSearch {
 public:
  CutSearch(const Problem& problem, const Settings& settings, const Scoreboard& scores);

  void learn(const std::vector<Genome>& newly_scored);

  /// The few unscored genomes that are worth a score: the bound's peak, then the most promising
  /// of the children and of the best genome's neighbours.
  std::vector<Genome> choose(const std::vector<Genome>& children, std::size_t most);

  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] std::size_t skipped() const { return skipped_; }
  /// The search gap is closed, and no neighbour of the best genome could beat it.
  [[nodiscard]] bool done() const;

 private:
  [[nodiscard]] bool gap_closed() const;
  [[nodiscard]] std::vector<Genome> rival_neighbours() const;

  const Space* space_;
  const Scoreboard* scores_;
  double tolerance_;
  UpperBound upper_bound_;
  std::optional<Genome> peak_;
  double bound_ = std::numeric_limits<double>::infinity();
  double best_relaxed_ = -std::numeric_limits<double>::infinity();
  std::size_t skipped_ = 0;
};

}  // namespace derfolio::search
