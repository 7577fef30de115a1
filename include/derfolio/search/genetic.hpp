#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/search/pareto.hpp"
#include "derfolio/search/space.hpp"

namespace derfolio::search {

struct Settings {
  std::size_t population = 32;
  std::size_t generations = 100;
  std::size_t patience = 8;  ///< Generations without progress that end the search.
  std::size_t tournament = 3;
  double crossover = 0.8;               ///< The chance that a child has two parents.
  std::optional<double> mutation = {};  ///< The chance per gene; by default one over their number.
};

struct Score {
  double fitness = 0;
};

struct Problem {
  Space space;
  /// Scores a batch, in any order and in parallel. It is never asked for a genome twice.
  std::function<std::vector<Score>(std::span<const Genome>)> score;
  std::vector<Genome> start = {};  ///< These go into the first population.
  std::uint64_t seed = 1;
};

enum class StopReason { best_unchanged, quartile_unchanged, generation_limit, all_scored };
inline const std::vector<std::string> stop_reason_names{"best_unchanged", "quartile_unchanged",
                                                        "generation_limit", "all_scored"};

/// The state of the search after a generation.
struct Generation {
  std::vector<Genome> population;
  double best_fitness = 0;
  double quartile_fitness = 0;  ///< A quarter of the population lies below it.
  std::size_t scored = 0;       ///< Since the start.
  std::optional<StopReason> stop = {};
};

/// Maximises the fitness, and shows each generation to `observe`. The course of the search
/// depends only on the problem's seed, the settings and the scores.
void evolve(const Problem& problem, const Settings& settings,
            const std::function<void(const Generation&)>& observe);

}  // namespace derfolio::search
