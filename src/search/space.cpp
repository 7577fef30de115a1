#include "derfolio/search/space.hpp"

#include <algorithm>
#include <numeric>

#include "search/integer_program.hpp"

namespace derfolio::search {

double Linear::at(const Genome& genome) const {
  return std::inner_product(slopes.begin(), slopes.end(), genome.begin(), constant);
}

Linear Linear::operator-() const {
  Linear negated{-constant, slopes};
  for (double& slope : negated.slopes) slope = -slope;
  return negated;
}

bool Space::allows(const Genome& genome) const {
  return std::ranges::all_of(limits, [&](const Linear& limit) { return limit.at(genome) >= 0; }) &&
         (!admits || admits(genome));
}

std::optional<Genome> Space::find_allowed() const {
  const Genome zero(genes.size());
  if (allows(zero)) return zero;
  if (genes.empty()) return {};
  const auto solution = milp::solve(integer_program(*this), {.cuts = false});
  if (!solution || !allows(genome_of(*this, *solution))) return {};
  return genome_of(*this, *solution);
}

}  // namespace derfolio::search
