#pragma once

#include <utility>

#include "derfolio/workflow/cluster.hpp"

namespace derfolio {

/// `Evaluator::evaluate`, on the cluster if there is one.
template <class... Arguments>
void evaluate_on(Cluster* cluster, const Evaluator& evaluator, Arguments&&... arguments) {
  if (cluster != nullptr)
    return cluster->evaluate(evaluator, std::forward<Arguments>(arguments)...);
  evaluator.evaluate(std::forward<Arguments>(arguments)...);
}

}  // namespace derfolio
