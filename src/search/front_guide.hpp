#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/search/upper_bound.hpp"
#include "search/front_bound.hpp"
#include "search/scoreboard.hpp"

namespace derfolio::search {

/// Tells a Pareto search which children are worth a score, by the planes of the scores so far.
class FrontGuide {
 public:
  FrontGuide(const Problem& problem, const Scoreboard& scores);

  void learn(std::span<const Genome> newly_scored);

  /// Of the children and the front's neighbours, those that promise to move the front furthest.
  /// Needs a feasible score.
  [[nodiscard]] std::vector<Genome> choose(std::vector<Genome> children,
                                           std::span<const Genome> front, std::size_t most) const;

  /// As `Generation::front_gap`.
  [[nodiscard]] std::optional<double> gap() const { return widest_.gap; }

 private:
  [[nodiscard]] std::vector<Point> predict(std::span<const Genome> genomes) const;

  const Problem* problem_;
  const Scoreboard* scores_;
  UpperBound gain_;
  std::vector<Genome> feasible_;  ///< In the order of their scores.
  FrontBound front_bound_;
  FrontBound::Widest widest_;
};

}  // namespace derfolio::search
