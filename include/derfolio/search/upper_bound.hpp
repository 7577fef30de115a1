#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "derfolio/search/space.hpp"

namespace derfolio::search {

/// An upper bound on a fitness of the form `gain / divisor`, which is 0 where the divisor is.
/// It is made of planes that each lie above the gain of every genome.
class UpperBound {
 public:
  /// The maximum of the upper bound over the allowed genomes.
  struct Peak {
    double bound = 0;              ///< No allowed genome has a higher fitness.
    std::optional<Genome> genome;  ///< Where the bound is highest, as far as was found.
  };

  /// No term of the divisor may be negative.
  explicit UpperBound(Linear divisor) : divisor_(std::move(divisor)) {}

  void add(Linear plane) { planes_.push_back(std::move(plane)); }

  /// Infinite until there is a plane.
  [[nodiscard]] double at(const Genome& genome) const;
  /// Needs a plane, and the value of the bound at some allowed genome to start from.
  [[nodiscard]] Peak peak(const Space& space, double reached) const;

 private:
  Linear divisor_;
  std::vector<Linear> planes_;
};

}  // namespace derfolio::search
