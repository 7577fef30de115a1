#include "derfolio/search/space.hpp"

#include <algorithm>
#include <numeric>
#include <set>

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

std::vector<Genome> Space::neighbours(const Genome& genome) const {
  const auto moved = [&](Genome from, std::size_t gene, int move) -> std::optional<Genome> {
    from[gene] += move;
    if (from[gene] < 0 || from[gene] > genes[gene].highest) return {};
    return from;
  };
  std::set<Genome> found;
  for (std::size_t gene = 0; gene < genes.size(); ++gene) {
    for (const int move : {-1, 1}) {
      const auto step = moved(genome, gene, move);
      if (!step) continue;
      const bool is_barred = !allows(*step);
      if (!is_barred) found.insert(*step);
      for (std::size_t other = 0; is_barred && other < genes.size(); ++other) {
        const auto swap = moved(*step, other, -move);
        if (other != gene && swap && allows(*swap)) found.insert(*swap);
      }
    }
  }
  return {found.begin(), found.end()};
}

}  // namespace derfolio::search
