// The peak of a ratio is found by Dinkelbach's method: at a level that some genome reaches,
// maximise gain - level * divisor. A positive maximum gives a genome with a higher ratio. Whatever
// the maximum is, no ratio exceeds the level by more than it over the smallest divisor.
#include "derfolio/search/upper_bound.hpp"

#include <algorithm>
#include <limits>

#include "derfolio/core/statistics.hpp"
#include "search/integer_program.hpp"

namespace derfolio::search {
namespace {

constexpr int most_rounds = 30;
constexpr std::size_t nodes_per_round = 3'000;
/// CBC drops a node that gains less than this, in the units of the program.
constexpr double cbc_resolution = 1e-5;

/// The smallest divisor above zero; infinite if there is none.
double least_positive(const Linear& divisor) {
  if (divisor.constant > 0) return divisor.constant;
  double least = std::numeric_limits<double>::infinity();
  for (const double slope : divisor.slopes) {
    if (slope > 0) least = std::min(least, slope);
  }
  return least;
}

}  // namespace

double UpperBound::at(const Genome& genome) const {
  const double divisor = divisor_.at(genome);
  if (divisor == 0) return 0;
  double gain = std::numeric_limits<double>::infinity();
  for (const Linear& plane : planes_) gain = std::min(gain, plane.at(genome));
  return gain / divisor;
}

UpperBound::Peak UpperBound::peak(const Space& space, double reached) const {
  const double least_divisor = least_positive(divisor_);
  Space costless = space;
  costless.limits.push_back(-divisor_);
  if (divisor_.constant == 0 && costless.find_allowed()) reached = std::max(reached, 0.0);
  if (least_divisor == std::numeric_limits<double>::infinity()) return {.bound = 0};
  if (space.genes.empty()) return {.bound = reached};

  Space paying = space;
  paying.limits.push_back({divisor_.constant - least_divisor / 2, divisor_.slopes});
  const double scale = 1e-3 * steepest(planes_.front());
  Peak peak{.bound = std::numeric_limits<double>::infinity()};
  for (int round = 0; round < most_rounds; ++round) {
    milp::Program program = integer_program(paying);
    const std::size_t excess = program.add_variable({.low = -milp::infinity, .gain = 1});
    for (Linear plane : planes_) {
      plane.constant -= reached * divisor_.constant;
      add_scaled(plane.slopes, -reached, divisor_.slopes);
      program.set(require(program, plane, scale), excess, -1);
    }
    const auto solution = milp::solve(program, {.node_limit = nodes_per_round, .cuts = false});
    const auto relaxed = solution ? solution : milp::solve_relaxation(program);
    if (!relaxed) return {.bound = reached};  // Every allowed genome is costless.
    const double most_excess = scale * std::max(0.0, relaxed->bound + cbc_resolution);
    peak.bound = std::min(peak.bound, reached + most_excess / least_divisor);
    if (!solution) break;
    const Genome genome = genome_of(space, *solution);
    if (at(genome) <= reached || !space.allows(genome)) break;
    reached = at(genome);
    peak.genome = genome;
  }
  return peak;
}

}  // namespace derfolio::search
