#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

/// Searches a grid of integers. It knows nothing of what they stand for.
namespace derfolio::search {

using Genome = std::vector<int>;

/// One decision variable of a search: an integer from 0 to `highest`.
struct Gene {
  int highest = 0;
  std::size_t unit = 0;  ///< Crossover swaps the genes of one unit together.
  std::size_t kind = 0;  ///< The first population tries each kind on its own.
};

/// A linear function of a genome, with a constant term.
struct Linear {
  double constant = 0;
  std::vector<double> slopes;

  [[nodiscard]] double at(const Genome& genome) const;
  Linear operator-() const;
};

/// The search space: the genes, and the constraints on them.
struct Space {
  std::vector<Gene> genes;
  std::vector<Linear> limits = {};  ///< A genome is allowed where none of these is negative.
  std::function<bool(const Genome&)> admits = {};  ///< A further limit that is not linear.

  [[nodiscard]] bool allows(const Genome& genome) const;
  /// Some allowed genome; all zeros if that is one. Empty if the limits leave none.
  [[nodiscard]] std::optional<Genome> find_allowed() const;
  /// The allowed genomes that differ from this one by one step of one gene. Where a limit bars
  /// that step, another gene makes room by a step the other way.
  [[nodiscard]] std::vector<Genome> neighbours(const Genome& genome) const;
};

}  // namespace derfolio::search
