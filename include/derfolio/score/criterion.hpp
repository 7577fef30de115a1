#pragma once

#include <span>

#include "derfolio/score/evaluation.hpp"
#include "derfolio/search/pareto.hpp"

namespace derfolio {

/// The criteria of an evaluation. Those where less is better are negated.
search::Point point_of(const Evaluation& evaluation, std::span<const Criterion> criteria);

/// 1 where more is better, else -1.
double sense_of(Criterion criterion);

}  // namespace derfolio
