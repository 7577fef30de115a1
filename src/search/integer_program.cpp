#include "search/integer_program.hpp"

#include <algorithm>
#include <cmath>

namespace derfolio::search {

milp::Program integer_program(const Space& space) {
  milp::Program program;
  for (const Gene& gene : space.genes) {
    program.add_variable({.high = static_cast<double>(gene.highest), .integer = true});
  }
  for (const Linear& limit : space.limits) require(program, limit, steepest(limit));
  return program;
}

std::size_t require(milp::Program& program, const Linear& linear, double scale) {
  const std::size_t row = program.add_row({.low = -linear.constant / scale});
  for (std::size_t i = 0; i < linear.slopes.size(); ++i) {
    program.set(row, i, linear.slopes[i] / scale);
  }
  return row;
}

double steepest(const Linear& linear) {
  double largest = 0;
  for (const double slope : linear.slopes) largest = std::max(largest, std::abs(slope));
  return largest > 0 ? largest : 1;
}

Genome genome_of(const Space& space, const milp::Solution& solution) {
  Genome genome(space.genes.size());
  for (std::size_t i = 0; i < genome.size(); ++i) {
    genome[i] = static_cast<int>(std::lround(solution.values[i]));
  }
  return genome;
}

}  // namespace derfolio::search
