// Cutting planes on integers, with the boxes of Marsten, Hogan and Blankenship, "The Boxstep Method
// for Large-Scale Optimization". The peak of a young bound lies in some far corner, whose plane
// teaches little about the optimum. So the next genome is the peak within a box around the best.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "derfolio/search/upper_bound.hpp"
#include "search/breeder.hpp"
#include "search/evolution.hpp"
#include "search/finalists.hpp"

namespace derfolio::search {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Scores few genomes at a time, since the plane of each sharpens the choice of the next.
class CutSearch final : public Evolution {
 public:
  CutSearch(const Problem& problem, const Settings& settings, Scoreboard& scores)
      : problem_(&problem),
        settings_(&settings),
        scores_(&scores),
        breeder_(problem, settings),
        upper_bound_(problem.divisor.value()),
        slopes_(problem.space.genes.size(), {infinity, -infinity}) {}

  Generation next() override {
    const auto before = progress();
    doubts_relaxations_ ? breed_in_full() : close_in();
    quiet_generations_ = before == progress() ? quiet_generations_ + 1 : 0;

    Generation generation{.population = filled_up(population(), settings_->population),
                          .skipped = skipped_};
    if (std::isinf(bound_)) return generation;
    generation.bound = bound_;
    const bool is_quiet = quiet_generations_ >= settings_->patience;
    if (is_quiet) generation.stop = StopReason::best_unchanged;
    if (gap_closed() && (is_quiet || !doubts_relaxations_))
      generation.stop = StopReason::gap_closed;
    return generation;
  }

  void conclude(Generation& last) override {
    choose_finalists();
    // Every genome may have a score before the relaxations are found wanting.
    if (last.stop == StopReason::all_scored && doubts_relaxations_) round_promising();
    last.population = filled_up(population(), settings_->population);
    if (last.bound) last.bound = bound_;
  }

 private:
  static constexpr int rounds_per_generation = 4;

  [[nodiscard]] bool gap_closed() const { return bound_ - best_relaxed_ <= settings_->tolerance; }

  [[nodiscard]] std::array<double, 3> progress() const {
    return {best_relaxed_, bound_, best_real()};
  }

  /// Of the scores that are not relaxed.
  [[nodiscard]] double best_real() const {
    for (const Genome& genome : scores_->ranking()) {
      const Score& score = (*scores_)[genome];
      if (score.feasible && !score.relaxed) return score.fitness;
    }
    return -infinity;
  }

  void close_in() {
    if (scores_->size() == 0) {
      const auto first = breeder_.first_few();
      least_ = first[problem_->start.size()];
      learn(first);
    }
    if (!scores_->has_feasible()) learn(breeder_.first_population(settings_->population));
    for (int round = 0; round < rounds_per_generation; ++round) {
      if (scores_->has_feasible() && !gap_closed()) learn(proposals());
    }
    if (!gap_closed()) return;
    choose_finalists();
    doubts_relaxations_ = rounding_loses_much();
  }

  /// While the gap is open, the bound says too little about a genome to make it a finalist.
  void choose_finalists() {
    const UpperBound* bound = gap_closed() ? &upper_bound_ : nullptr;
    while (const auto genome = next_finalist(*problem_, *scores_, bound, settings_->tolerance))
      scores_->has(*genome) ? scores_->round(*genome) : learn({*genome});
  }

  /// Measured against what the search has gained. What the least genome loses too, all of them
  /// lose.
  bool rounding_loses_much() {
    constexpr double fair_share = 0.03;
    const Score& least = (*scores_)[least_];
    const auto is_much = [&] {
      const double loss = best_relaxed_ - best_real() - settings_->tolerance;
      if (!least.feasible) return loss > 0;
      return loss - (least.relaxed_fitness - least.fitness) >
             fair_share * (best_relaxed_ - least.relaxed_fitness);
    };
    if (is_much() && least.relaxed) scores_->round(least_);
    return is_much();
  }

  /// The genetic algorithm on real scores. The bound only spares it the genomes that cannot win.
  void breed_in_full() {
    round_promising();
    auto children = std::exchange(has_bred_, true)
                        ? offspring()
                        : breeder_.first_population(settings_->population);
    for (const Genome& child : by_bound(promising(std::move(children)))) {
      if (upper_bound_.at(child) <= best_real()) continue;
      learn({child});
      round_promising();
    }
  }

  void round_promising() {
    while ((*scores_)[scores_->best()].relaxed) scores_->round(Genome(scores_->best()));
  }

  [[nodiscard]] std::vector<Genome> population() const {
    const auto best =
        std::span(scores_->ranking()).first(std::min(scores_->size(), settings_->population));
    return {best.begin(), best.end()};
  }

  void learn(const std::vector<Genome>& genomes) {
    bool has_news = false;
    for (const Genome& genome : scores_->score(genomes)) {
      const Score& score = (*scores_)[genome];
      if (!score.feasible) continue;
      upper_bound_.add(score.plane);
      best_relaxed_ = std::max(best_relaxed_, score.relaxed_fitness);
      for (std::size_t i = 0; i < genome.size(); ++i) {
        const double slope = score.plane.slopes[i];
        slopes_[i] = {std::min(slopes_[i].first, slope), std::max(slopes_[i].second, slope)};
      }
      has_news = true;
    }
    if (!has_news) return;
    const UpperBound::Peak peak =
        upper_bound_.peak(problem_->space, upper_bound_.at(scores_->best()));
    bound_ = std::max(std::min(bound_, peak.bound), best_relaxed_);
    peak_ = peak.genome;
  }

  /// An infeasible genome brings no plane, so the bound keeps pointing at it. Children fill in.
  std::vector<Genome> proposals() {
    const std::size_t wanted = std::max<std::size_t>(1, problem_->space.genes.size() / 6);
    std::vector<Genome> chosen;
    const auto offer = [&](const std::optional<Genome>& genome) {
      if (genome && chosen.size() < wanted && !scores_->has(*genome) &&
          std::ranges::count(chosen, *genome) == 0)
        chosen.push_back(*genome);
    };
    offer(peak_near_the_best());
    offer(peak_);
    if (chosen.size() == wanted) return chosen;
    for (const Genome& child : by_bound(promising(offspring()))) offer(child);
    return chosen;
  }

  std::vector<Genome> offspring() {
    const auto parents = population();
    std::vector<Genome> children = problem_->space.neighbours(scores_->best());
    for (std::size_t i = 0; i < settings_->population; ++i)
      children.push_back(breeder_.child_of(parents));
    return children;
  }

  std::vector<Genome> promising(std::vector<Genome> genomes) {
    std::erase_if(genomes, [&](const Genome& genome) { return scores_->has(genome); });
    skipped_ += std::erase_if(genomes, [&](const Genome& genome) {
      return upper_bound_.at(genome) <= scores_->best_fitness();
    });
    return genomes;
  }

  /// The box is wide in a gene whose slope hardly differs from plane to plane, and it shrinks with
  /// the gap.
  [[nodiscard]] std::optional<Genome> peak_near_the_best() const {
    const Genome& best = scores_->best();
    const double gap = (bound_ - best_relaxed_) * problem_->divisor.value().at(best);
    if (gap <= 0) return {};
    Space box = problem_->space;
    for (std::size_t i = 0; i < best.size(); ++i) {
      const auto [least, most] = slopes_[i];
      const double radius = std::ceil(gap / (most - least));
      for (const double side : {-1.0, 1.0}) {
        if (radius >= box.genes[i].highest) break;
        box.limits.push_back({radius - side * best[i], std::vector<double>(best.size())});
        box.limits.back().slopes[i] = side;
      }
    }
    return upper_bound_.peak(box, best_relaxed_ + settings_->tolerance).genome;
  }

  [[nodiscard]] std::vector<Genome> by_bound(std::vector<Genome> genomes) const {
    std::ranges::stable_sort(genomes, std::greater(),
                             [&](const Genome& genome) { return upper_bound_.at(genome); });
    return genomes;
  }

  const Problem* problem_;
  const Settings* settings_;
  Scoreboard* scores_;
  Breeder breeder_;
  UpperBound upper_bound_;
  std::vector<std::pair<double, double>>
      slopes_;  ///< By gene, the least and the most of any plane.
  std::optional<Genome> peak_;
  double bound_ = infinity;
  double best_relaxed_ = -infinity;
  std::size_t skipped_ = 0;
  std::size_t quiet_generations_ = 0;
  Genome least_;
  bool doubts_relaxations_ = false;
  bool has_bred_ = false;
};

}  // namespace

std::unique_ptr<Evolution> make_cut_search(const Problem& problem, const Settings& settings,
                                           Scoreboard& scores) {
  return std::make_unique<CutSearch>(problem, settings, scores);
}

}  // namespace derfolio::search
