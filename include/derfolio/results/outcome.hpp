#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/operation/evaluation.hpp"
#include "derfolio/operation/strategy.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// The course of a search.
struct SearchRecord {
  struct Generation {
    std::vector<std::size_t> population;  ///< Positions among the evaluations, best first.
    double best_fitness = 0;
    std::size_t scored = 0;
  };

  std::vector<Generation> generations;
  std::string stop_reason = "running";
  std::optional<double> fitness_bound;
};

/// The grid of a sweep.
struct SweepRecord {
  std::vector<std::string> names;
  Matrix values;  ///< By evaluation and name.
};

/// The best portfolio in full.
struct Details {
  std::vector<Plan> plans;  ///< By window.
  Evaluation baseline;      ///< The same sites without flexibility, under the same strategy.
};

/// What `evaluate`, `sweep` or `optimize` found.
struct Outcome {
  std::string command;
  Study study;  ///< In a sweep over keys, that of the best point.
  std::vector<Evaluation> evaluations;
  std::optional<SearchRecord> search;
  std::optional<SweepRecord> sweep;
  std::optional<Details> details;
  std::vector<std::string> warnings;

  /// Positions among the evaluations, of which there must be one. Of equals, the first counts.
  [[nodiscard]] std::size_t best() const;
  [[nodiscard]] std::size_t most_profitable() const;
  /// The portfolios that none beats in both expected RoI and its distance to the CVaR RoI.
  [[nodiscard]] std::vector<std::size_t> front() const;
};

}  // namespace derfolio
