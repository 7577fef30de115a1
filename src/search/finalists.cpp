// Rounding costs several relaxations, and its loss can change which genome is best. That loss grows
// about with the square of a plant's size. So a genome is taken to lose what a rounded one did, or
// less by the square of the share to which its most reduced gene has shrunk. This only orders the
// candidates: no bound rests on it.
#include "search/finalists.hpp"

#include <algorithm>
#include <limits>
#include <vector>

namespace derfolio::search {
namespace {

double likely_loss(const Genome& genome, const std::vector<Genome>& rounded,
                   const Scoreboard& scores) {
  double loss = 0;
  for (const Genome& other : rounded) {
    double share = 1;
    for (std::size_t i = 0; i < genome.size(); ++i) {
      if (genome[i] < other[i]) share = std::min(share, 1.0 * genome[i] / other[i]);
    }
    loss = std::max(loss, share * share * (scores[other].relaxed_fitness - scores[other].fitness));
  }
  return loss;
}

}  // namespace

std::optional<Genome> next_finalist(const Problem& problem, const Scoreboard& scores,
                                    const UpperBound* bound, double tolerance) {
  std::vector<Genome> rounded;
  std::vector<Genome> candidates;
  for (const Genome& genome : scores.ranking()) {
    if (scores[genome].feasible) (scores[genome].relaxed ? candidates : rounded).push_back(genome);
  }
  if (bound != nullptr && !rounded.empty()) {
    for (const Genome& genome : problem.space.neighbours(rounded.front())) {
      if (!scores.has(genome)) candidates.push_back(genome);
    }
  }
  double to_beat = rounded.size() < problem.finalists
                       ? -std::numeric_limits<double>::infinity()
                       : scores[rounded[problem.finalists - 1]].fitness + tolerance;
  std::optional<Genome> likeliest;
  for (const Genome& genome : candidates) {
    const double most = scores.has(genome) ? scores[genome].fitness : bound->at(genome);
    const double likely = most - likely_loss(genome, rounded, scores);
    if (likely <= to_beat) continue;
    to_beat = likely;
    likeliest = genome;
  }
  return likeliest;
}

}  // namespace derfolio::search
