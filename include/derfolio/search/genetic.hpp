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

/// Whether a search seeks one best genome or a Pareto front.
enum class Mode {
  single,  ///< Maximise the fitness.
  pareto,  ///< NSGA-II on the objectives.
};
inline const std::vector<std::string> mode_names{"single", "pareto"};

/// The parameters of the genetic algorithm, and its rules for stopping.
struct Settings {
  Mode mode = Mode::single;
  std::size_t population = 32;
  std::size_t generations = 100;
  std::size_t patience = 8;  ///< Generations without progress that end the search.
  std::size_t tournament = 3;
  double crossover = 0.8;               ///< The chance that a child has two parents.
  std::optional<double> mutation = {};  ///< The chance per gene; by default one over their number.
  double tolerance = 1e-5;              ///< A search gap below this ends a search with bounds.
};

/// What scoring one genome tells the search.
struct Score {
  double fitness = 0;
  Point objectives = {};  ///< For `Mode::pareto`.
  /// For a problem with a divisor: a plane above the gain of every genome, and the fitness that
  /// this genome has in the relaxation that the plane touches.
  Linear plane = {};
  double relaxed_fitness = 0;
  bool feasible = true;
  bool relaxed =
      false;  ///< The fitness is the relaxation's, and `Problem::round` has the real one.

  /// It loses against every other score, and brings no plane.
  static Score infeasible(std::size_t objectives) {
    constexpr double worst = -1e300;
    return {.fitness = worst, .objectives = Point(objectives, worst), .feasible = false};
  }
};

/// Two objectives of a front that planes can bound: the gain, and a cost that is linear.
struct GainAndCost {
  std::size_t gain = 0;  ///< Its position among the objectives.
  Linear cost;
};

/// What a search is to solve: the genomes that are allowed, and how to score them.
struct Problem {
  Space space;
  /// Scores a batch, in any order and in parallel. It is never asked for a genome twice.
  std::function<std::vector<Score>(std::span<const Genome>)> score;
  std::vector<Genome> start = {};  ///< Genomes for the first population.
  std::uint64_t seed = 1;
  /// Turns the bounds on. The fitness must then be a gain over this divisor.
  std::optional<Linear> divisor = {};
  /// Scores again, and in full, a genome whose score is relaxed. Its plane is kept.
  std::function<Score(const Genome&)> round = {};
  std::size_t finalists = 1;  ///< So many real scores are sought when the search ends.
  std::optional<GainAndCost> gain_and_cost = {};  ///< For `Mode::pareto` with bounds.
};

/// Why a search ended.
enum class StopReason {
  gap_closed,
  best_unchanged,
  quartile_unchanged,
  front_unchanged,
  generation_limit,
  all_scored,
};
inline const std::vector<std::string> stop_reason_names{"gap_closed",         "best_unchanged",
                                                        "quartile_unchanged", "front_unchanged",
                                                        "generation_limit",   "all_scored"};

/// The state of the search after a generation.
struct Generation {
  std::vector<Genome> population;  ///< Best first.
  double best_fitness = 0;         ///< The highest of all scores, relaxed or not.
  std::size_t scored = 0;          ///< Genomes scored since the search began.
  std::size_t skipped = 0;         ///< Offspring so far that the bounds proved unable to win.
  std::optional<double> bound = {};
  std::optional<StopReason> stop = {};
  /// No genome gains so much more than the best scored one that costs no more.
  std::optional<double> front_gap = {};
};

/// Shows each generation to `observe`. The course of the search depends only on the problem's
/// seed, the settings and the scores, and `generations` only decides where it ends.
void evolve(const Problem& problem, const Settings& settings,
            const std::function<void(const Generation&)>& observe);

}  // namespace derfolio::search
