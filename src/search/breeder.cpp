#include "search/breeder.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "derfolio/core/errors.hpp"

namespace derfolio::search {

Breeder::Breeder(const Problem& problem, const Settings& settings)
    : problem_(&problem), settings_(&settings), random_(problem.seed, "search") {
  auto anchor = problem.space.find_allowed();
  if (!anchor) throw InputError("The limits of the search leave nothing to choose from.");
  anchor_ = *std::move(anchor);
}

std::vector<Genome> Breeder::first_population(std::size_t size) {
  const auto& genes = problem_->space.genes;
  std::vector<Genome> population = problem_->start;
  const auto offer = [&](Genome genome) {
    genome = repair(std::move(genome), anchor_);
    const bool is_new = std::ranges::find(population, genome) == population.end();
    if (is_new && population.size() < size) population.push_back(genome);
  };
  offer(Genome(genes.size()));

  std::set<std::size_t> kinds;
  for (const Gene& gene : genes) kinds.insert(gene.kind);
  for (const double share : {1.0, 0.5, 0.2}) {
    if (share < 1 && population.size() + kinds.size() > size / 2) break;
    for (const std::size_t kind : kinds) {
      Genome genome(genes.size());
      for (std::size_t i = 0; i < genes.size(); ++i) {
        if (genes[i].kind == kind)
          genome[i] = static_cast<int>(std::ceil(share * genes[i].highest));
      }
      offer(genome);
    }
  }

  for (std::size_t tries = 0; tries < 20 * size; ++tries) {
    if (population.size() < size) offer(mix());
  }
  // A small space has fewer genomes than the population has places.
  return filled_up(std::move(population), size);
}

// Flexibility earns less with each MW, so the best sizes are more often small than large.
std::vector<Genome> Breeder::first_few() {
  Genome quarter;
  for (const Gene& gene : problem_->space.genes) quarter.push_back((gene.highest + 3) / 4);
  std::vector<Genome> genomes = problem_->start;
  for (const Genome& genome : {Genome(quarter.size()), quarter})
    genomes.push_back(repair(genome, anchor_));
  return genomes;
}

Genome Breeder::child_of(std::span<const Genome> population) {
  const Genome& mother = population[select(population.size())];
  return child(mother, population[select(population.size())]);
}

std::size_t Breeder::select(std::size_t population) {
  std::size_t winner = population;
  for (std::size_t round = 0; round < settings_->tournament; ++round) {
    winner = std::min(winner, random_.below(population));
  }
  return winner;
}

Genome Breeder::child(const Genome& mother, const Genome& father) {
  const auto& genes = problem_->space.genes;
  Genome genome = mother;
  if (random_.chance(settings_->crossover)) {
    bool swap = false;
    for (std::size_t i = 0; i < genes.size(); ++i) {
      if (i == 0 || genes[i].unit != genes[i - 1].unit) swap = random_.chance(0.5);
      if (swap) genome[i] = father[i];
    }
  }
  for (std::size_t i = 0; i < genes.size(); ++i) {
    if (random_.chance(settings_->mutation.value_or(1 / static_cast<double>(genes.size())))) {
      mutate(genome, i);
    }
  }
  return repair(std::move(genome), mother);
}

// Each mix leaves out its own share of the genes, so that sparse and full ones both occur.
Genome Breeder::mix() {
  const double density = std::sqrt(random_.uniform());
  Genome genome;
  for (const Gene& gene : problem_->space.genes) {
    const auto value = static_cast<int>(random_.below(static_cast<std::size_t>(gene.highest) + 1));
    genome.push_back(random_.chance(density) ? value : 0);
  }
  return genome;
}

// The stride is log-uniform up to the whole range: fine steps and leaps are both common.
void Breeder::mutate(Genome& genome, std::size_t gene) {
  const int highest = problem_->space.genes[gene].highest;
  const auto stride = static_cast<int>(std::pow(highest + 1, random_.uniform()));
  const bool up = genome[gene] == 0 || (genome[gene] < highest && random_.chance(0.5));
  genome[gene] = std::clamp(genome[gene] + (up ? stride : -stride), 0, highest);
}

Genome Breeder::repair(Genome genome, const Genome& fallback) {
  const Space& space = problem_->space;
  for (std::size_t tries = 0; tries < 30 * genome.size(); ++tries) {
    const auto broken = std::ranges::find_if(
        space.limits, [&](const Linear& limit) { return limit.at(genome) < 0; });
    if (broken == space.limits.end() && space.allows(genome)) return genome;
    const std::size_t gene = random_.below(genome.size());
    if (broken == space.limits.end()) {
      genome[gene] += (fallback[gene] - genome[gene]) / 2 + (fallback[gene] - genome[gene]) % 2;
      continue;
    }
    const double slope = broken->slopes[gene];
    if (slope == 0) continue;
    const double move = std::copysign(std::ceil(-broken->at(genome) / std::abs(slope)), slope);
    genome[gene] =
        static_cast<int>(std::clamp<double>(genome[gene] + move, 0, space.genes[gene].highest));
  }
  return space.allows(genome) ? genome : fallback;
}

std::vector<Genome> filled_up(std::vector<Genome> population, std::size_t places) {
  for (std::size_t i = 0; population.size() < places; ++i) population.push_back(population[i]);
  return population;
}

}  // namespace derfolio::search
