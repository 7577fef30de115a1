#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/core/random.hpp"
#include "derfolio/search/genetic.hpp"

namespace derfolio::search {

/// The genetic operators. Every genome that they return is allowed.
class Breeder {
 public:
  /// Throws `InputError` if the limits allow no genome.
  Breeder(const Problem& problem, const Settings& settings);

  /// The user's genomes, the zero genome, each kind on its own, and then mixes.
  std::vector<Genome> first_population(std::size_t size);
  /// The user's genomes, the zero genome, and one in the lower part of every range.
  std::vector<Genome> first_few();
  /// Of two parents that win a tournament each. The population is sorted best first.
  Genome child_of(std::span<const Genome> population);

 private:
  /// Returns the winner's position.
  std::size_t select(std::size_t population);
  /// Swaps units between the parents, and mutates the result.
  Genome child(const Genome& mother, const Genome& father);
  Genome mix();
  void mutate(Genome& genome, std::size_t gene);
  /// Moves random genes until the limits hold. Falls back on the given genome.
  Genome repair(Genome genome, const Genome& fallback);

  const Problem* problem_;
  const Settings* settings_;
  Random random_;
  Genome anchor_;
};

/// Repeats the members, as often as it takes to fill all places.
std::vector<Genome> filled_up(std::vector<Genome> population, std::size_t places);

}  // namespace derfolio::search
