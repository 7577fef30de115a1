#include "search/scoreboard.hpp"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

namespace derfolio::search {

std::vector<Genome> Scoreboard::score(const std::vector<Genome>& genomes) {
  std::vector<Genome> unscored;
  std::set<Genome> seen;
  for (const Genome& genome : genomes) {
    if (!has(genome) && seen.insert(genome).second) unscored.push_back(genome);
  }
  auto scores = problem_->score(unscored);
  for (std::size_t i = 0; i < unscored.size(); ++i)
    scores_.emplace(unscored[i], std::move(scores[i]));
  ranking_.insert(ranking_.end(), unscored.begin(), unscored.end());
  rank(ranking_.size() - unscored.size());
  return unscored;
}

void Scoreboard::round(const Genome& genome) {
  const Score rounded = problem_->round(genome);
  Score& score = scores_.at(genome);
  score.fitness = rounded.fitness;
  score.feasible = rounded.feasible;
  score.relaxed = false;
  rank(0);
}

void Scoreboard::rank(std::size_t sorted) {
  const auto fitness = [&](const Genome& genome) { return (*this)[genome].fitness; };
  const auto middle = ranking_.begin() + static_cast<std::ptrdiff_t>(sorted);
  std::ranges::stable_sort(middle, ranking_.end(), std::greater(), fitness);
  std::ranges::inplace_merge(ranking_, middle, std::greater(), fitness);
}

}  // namespace derfolio::search
