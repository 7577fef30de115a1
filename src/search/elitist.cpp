// The genetic algorithm of Thie and Vasconcelos, with elitism.
#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "derfolio/core/statistics.hpp"
#include "search/breeder.hpp"
#include "search/evolution.hpp"

namespace derfolio::search {
namespace {

/// The genetic algorithm for one objective, in which the best genomes always survive.
class Elitist final : public Evolution {
 public:
  Elitist(const Problem& problem, const Settings& settings, Scoreboard& scores)
      : settings_(&settings), scores_(&scores), breeder_(problem, settings) {}

  Generation next() override {
    population_ =
        population_.empty() ? breeder_.first_population(settings_->population) : offspring();
    scores_->score(population_);
    std::ranges::stable_sort(population_, std::greater(),
                             [&](const Genome& genome) { return (*scores_)[genome].fitness; });
    Generation generation{.population = population_};
    if (!scores_->has_feasible()) return generation;

    std::vector<double> ascending;
    for (const Genome& genome : population_) {
      if ((*scores_)[genome].feasible) ascending.push_back((*scores_)[genome].fitness);
    }
    std::ranges::reverse(ascending);
    history_.push_back({ascending.back(), quantile(ascending, 0.25)});
    generation.stop = stagnation();
    return generation;
  }

 private:
  /// One generation's best fitness and lower quartile, kept to detect stagnation.
  struct Progress {
    double best;
    double quartile;
  };

  std::vector<Genome> offspring() {
    std::vector<Genome> children = population_;
    for (std::size_t i = std::max<std::size_t>(1, children.size() / 16); i < children.size(); ++i)
      children[i] = breeder_.child_of(population_);
    return children;
  }

  [[nodiscard]] std::optional<StopReason> stagnation() const {
    if (history_.size() <= settings_->patience) return {};
    const auto recent = std::span(history_).last(settings_->patience + 1);
    const Progress& first = recent.front();
    if (recent.back().best == first.best) return StopReason::best_unchanged;
    const bool settled = std::ranges::all_of(recent, [&](const Progress& later) {
      return std::abs(later.quartile - first.quartile) <= 0.01 * std::abs(first.quartile);
    });
    return settled ? std::optional(StopReason::quartile_unchanged) : std::nullopt;
  }

  const Settings* settings_;
  Scoreboard* scores_;
  Breeder breeder_;
  std::vector<Genome> population_;
  std::vector<Progress> history_;
};

}  // namespace

std::unique_ptr<Evolution> make_elitist(const Problem& problem, const Settings& settings,
                                        Scoreboard& scores) {
  return std::make_unique<Elitist>(problem, settings, scores);
}

}  // namespace derfolio::search
