#pragma once

#include <map>
#include <optional>

#include "derfolio/search/upper_bound.hpp"

namespace derfolio::search {

/// Proves how far a front of gain against cost can lie from the true one.
class FrontBound {
 public:
  /// Where the true front may be furthest away.
  struct Widest {
    /// No genome gains so much more than the best scored one that costs no more. Empty while some
    /// genome is cheaper than all scored ones.
    std::optional<double> gap = {};
    std::optional<Genome> genome = {};
  };

  void add(double cost, double gain);
  /// Needs a score. From call to call, the arguments may change only by further planes.
  Widest widest(const Space& space, const Linear& cost, const UpperBound& gain);

 private:
  /// What earlier calls have proven of all genomes within a budget.
  [[nodiscard]] double proven_within(double budget) const;

  std::map<double, double> gain_by_cost_;
  std::map<double, double> bound_by_budget_;
};

}  // namespace derfolio::search
