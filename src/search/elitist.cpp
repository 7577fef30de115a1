// The genetic algorithm of Thie and Vasconcelos, with elitism, and with a cut search where the
// scores bring bounds.
#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "derfolio/core/statistics.hpp"
#include "search/breeder.hpp"
#include "search/cut_search.hpp"
#include "search/evolution.hpp"

namespace derfolio::search {
namespace {

/// The genetic algorithm for one objective, in which the best genomes always survive.
class Elitist final : public Evolution {
 public:
  Elitist(const Problem& problem, const Settings& settings, Scoreboard& scores)
      : settings_(&settings),
        scores_(&scores),
        breeder_(problem, settings),
        scores_per_generation_(std::max<std::size_t>(3, problem.space.genes.size() / 2)) {
    if (problem.divisor) cut_search_.emplace(problem, settings, scores);
  }

  Generation next() override {
    population_ = population_.empty() ? breeder_.first_population() : offspring();
    const auto newly_scored = scores_->score(population_);
    std::ranges::stable_sort(population_, std::greater(),
                             [&](const Genome& genome) { return (*scores_)[genome].fitness; });
    Generation generation{.population = population_};
    if (!has_feasible()) return generation;
    if (cut_search_) {
      cut_search_->learn(newly_scored);
      generation.bound = cut_search_->bound();
      generation.skipped = cut_search_->skipped();
    }

    std::vector<double> ascending;
    for (const Genome& genome : population_) {
      if ((*scores_)[genome].feasible) ascending.push_back((*scores_)[genome].fitness);
    }
    std::ranges::reverse(ascending);
    history_.push_back({ascending.back(), quantile(ascending, 0.25), generation.bound});
    generation.stop = cut_search_ && cut_search_->done() ? StopReason::gap_closed : stagnation();
    return generation;
  }

 private:
  /// One generation's best fitness, lower quartile and bound, kept to detect stagnation.
  struct Progress {
    double best;
    double quartile;
    std::optional<double> bound;
  };

  [[nodiscard]] bool has_feasible() const { return (*scores_)[scores_->best()].feasible; }

  std::vector<Genome> offspring() {
    const std::size_t size = population_.size();
    const std::size_t elite = std::max<std::size_t>(1, size / 16);
    std::vector<Genome> mothers = population_;
    std::vector<Genome> children = population_;
    for (std::size_t i = elite; i < size; ++i) {
      mothers[i] = population_[breeder_.select(size)];
      children[i] = breeder_.child(mothers[i], population_[breeder_.select(size)]);
    }
    if (!cut_search_ || !has_feasible()) return children;

    // A child that gets no score leaves its place to its mother, and the chosen take the last.
    const auto chosen =
        cut_search_->choose(children, std::min(scores_per_generation_, size - elite));
    for (std::size_t i = elite; i < size; ++i) {
      if (!scores_->has(children[i])) children[i] = mothers[i];
    }
    std::ranges::copy(chosen, children.rbegin());
    return children;
  }

  /// A falling bound is progress too.
  [[nodiscard]] std::optional<StopReason> stagnation() const {
    if (history_.size() <= settings_->patience) return {};
    const auto recent = std::span(history_).last(settings_->patience + 1);
    const Progress& first = recent.front();
    if (recent.back().bound < first.bound) return {};
    if (recent.back().best == first.best) return StopReason::best_unchanged;
    const bool settled = std::ranges::all_of(recent, [&](const Progress& later) {
      return std::abs(later.quartile - first.quartile) <= 0.01 * std::abs(first.quartile);
    });
    return settled ? std::optional(StopReason::quartile_unchanged) : std::nullopt;
  }

  const Settings* settings_;
  Scoreboard* scores_;
  Breeder breeder_;
  std::size_t scores_per_generation_;  ///< Few in a cut search, since each sharpens the next.
  std::optional<CutSearch> cut_search_;
  std::vector<Genome> population_;
  std::vector<Progress> history_;
};

}  // namespace

std::unique_ptr<Evolution> make_elitist(const Problem& problem, const Settings& settings,
                                        Scoreboard& scores) {
  return std::make_unique<Elitist>(problem, settings, scores);
}

}  // namespace derfolio::search
