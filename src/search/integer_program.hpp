#pragma once

#include "derfolio/milp/program.hpp"
#include "derfolio/search/space.hpp"

namespace derfolio::search {

/// A program whose first variables are the genes, within the limits, with no objective.
milp::Program integer_program(const Space& space);

/// Adds `linear(genes) / scale >= 0`, and returns its row.
std::size_t require(milp::Program& program, const Linear& linear, double scale);

/// The size of the largest slope; 1 if all are zero.
double steepest(const Linear& linear);

Genome genome_of(const Space& space, const milp::Solution& solution);

}  // namespace derfolio::search
