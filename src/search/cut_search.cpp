#include "search/cut_search.hpp"

#include <algorithm>
#include <functional>

namespace derfolio::search {

CutSearch::CutSearch(const Problem& problem, const Settings& settings, const Scoreboard& scores)
    : space_(&problem.space),
      scores_(&scores),
      tolerance_(settings.tolerance),
      upper_bound_(problem.divisor.value()) {}

void CutSearch::learn(const std::vector<Genome>& newly_scored) {
  if (newly_scored.empty() || !(*scores_)[scores_->best()].feasible) return;
  for (const Genome& genome : newly_scored) {
    if (!(*scores_)[genome].feasible) continue;
    upper_bound_.add((*scores_)[genome].plane);
    best_relaxed_ = std::max(best_relaxed_, (*scores_)[genome].relaxed_fitness);
  }
  const UpperBound::Peak peak = upper_bound_.peak(*space_, upper_bound_.at(scores_->best()));
  bound_ = std::max(std::min(bound_, peak.bound), best_relaxed_);
  peak_ = peak.genome && !scores_->has(*peak.genome) ? peak.genome : std::nullopt;
}

std::vector<Genome> CutSearch::choose(const std::vector<Genome>& children, std::size_t most) {
  std::vector<Genome> candidates;
  for (const Genome& child : children) {
    if (scores_->has(child)) continue;
    if (upper_bound_.at(child) > scores_->best_fitness()) {
      candidates.push_back(child);
    } else {
      ++skipped_;
    }
  }
  // What is left once the gap is closed is rounding, which only a close neighbour can turn.
  if (gap_closed()) candidates = rival_neighbours();
  std::ranges::stable_sort(candidates, std::greater(),
                           [&](const Genome& genome) { return upper_bound_.at(genome); });

  std::vector<Genome> chosen;
  if (peak_) chosen.push_back(*peak_);
  for (const Genome& genome : candidates) {
    if (chosen.size() < most && std::ranges::count(chosen, genome) == 0) chosen.push_back(genome);
  }
  return chosen;
}

bool CutSearch::done() const { return gap_closed() && rival_neighbours().empty(); }

bool CutSearch::gap_closed() const { return bound_ - best_relaxed_ <= tolerance_; }

std::vector<Genome> CutSearch::rival_neighbours() const {
  std::vector<Genome> rivals;
  for (std::size_t gene = 0; gene < space_->genes.size(); ++gene) {
    for (const int move : {-1, 1}) {
      Genome genome = scores_->best();
      genome[gene] += move;
      const bool exists = genome[gene] >= 0 && genome[gene] <= space_->genes[gene].highest;
      if (!exists || !space_->allows(genome) || scores_->has(genome)) continue;
      if (upper_bound_.at(genome) > scores_->best_fitness() + tolerance_) rivals.push_back(genome);
    }
  }
  return rivals;
}

}  // namespace derfolio::search
