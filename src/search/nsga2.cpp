// Deb, Pratap, Agarwal and Meyarivan, "A Fast and Elitist Multiobjective Genetic Algorithm:
// NSGA-II". Parents and children compete for places by front, and within a front by crowding.
#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <set>

#include "search/breeder.hpp"
#include "search/evolution.hpp"
#include "search/front_guide.hpp"

namespace derfolio::search {
namespace {

/// Sorts a front so that the points with the most room around them come first.
void sort_by_room(std::vector<std::size_t>& front, const std::vector<Point>& points) {
  std::vector<double> room(points.size());
  std::vector<std::size_t> order = front;
  for (std::size_t axis = 0; axis < points.front().size(); ++axis) {
    const auto value = [&](std::size_t i) { return points[i][axis]; };
    std::ranges::stable_sort(order, {}, value);
    const double extent = value(order.back()) - value(order.front());
    if (extent == 0) continue;
    room[order.front()] = room[order.back()] = std::numeric_limits<double>::infinity();
    for (std::size_t i = 1; i + 1 < order.size(); ++i) {
      room[order[i]] += (value(order[i + 1]) - value(order[i - 1])) / extent;
    }
  }
  std::ranges::stable_sort(front, std::greater(), [&](std::size_t i) { return room[i]; });
}

/// The genetic algorithm NSGA-II, which seeks the Pareto front of several objectives.
class Nsga2 final : public Evolution {
 public:
  Nsga2(const Problem& problem, const Settings& settings, Scoreboard& scores)
      : settings_(&settings),
        scores_(&scores),
        breeder_(problem, settings),
        first_size_(settings.population) {
    if (!problem.divisor) return;
    guide_.emplace(problem, scores);
    first_size_ = std::min(first_size_, problem.start.size() + 3 * problem.space.genes.size());
  }

  Generation next() override {
    const auto newly_scored =
        scores_->score(population_.empty() ? breeder_.first_population(first_size_) : offspring());
    ++quiet_generations_;
    for (const Genome& genome : newly_scored) {
      admit_to_front(genome);
      population_.push_back(genome);
    }
    select_survivors();

    Generation generation{.population = filled_up(population_, settings_->population)};
    if (guide_) {
      guide_->learn(newly_scored);
      generation.front_gap = guide_->gap();
    }
    if (quiet_generations_ >= settings_->patience) generation.stop = StopReason::front_unchanged;
    return generation;
  }

 private:
  /// With a guide, it breeds many more children than it scores.
  std::vector<Genome> offspring() {
    const std::size_t places = settings_->population;
    if (!guide_ || !scores_->has_feasible()) return new_children(places);
    return guide_->choose(new_children(8 * places), front_, std::max<std::size_t>(2, places / 4));
  }

  /// A child that is known already would add nothing, so each place gets several tries.
  std::vector<Genome> new_children(std::size_t places) {
    constexpr std::size_t tries_per_place = 20;
    std::vector<Genome> children;
    std::set<Genome> seen;
    for (std::size_t tries = 0; tries < tries_per_place * places; ++tries) {
      Genome child = breeder_.child_of(population_);
      if (!scores_->has(child) && seen.insert(child).second) children.push_back(child);
      if (children.size() == places) break;
    }
    return children;
  }

  void admit_to_front(const Genome& genome) {
    const auto point_of = [&](const Genome& one) -> const Point& {
      return (*scores_)[one].objectives;
    };
    const Point& point = point_of(genome);
    const auto covers = [&](const Point& other) {
      return other == point || dominates(other, point);
    };
    if (std::ranges::any_of(front_, covers, point_of)) return;
    std::erase_if(front_, [&](const Genome& other) { return dominates(point, point_of(other)); });
    front_.push_back(genome);
    quiet_generations_ = 0;
  }

  void select_survivors() {
    std::vector<Genome> rest = std::move(population_);
    population_.clear();
    while (!rest.empty() && population_.size() < settings_->population) {
      std::vector<Point> points;
      points.reserve(rest.size());
      for (const Genome& genome : rest) points.push_back((*scores_)[genome].objectives);
      auto front = non_dominated(points);
      sort_by_room(front, points);
      for (const std::size_t i : front) population_.push_back(rest[i]);
      std::ranges::sort(front, std::greater());
      for (const std::size_t i : front) rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
    }
    population_.resize(std::min(population_.size(), settings_->population));
  }

  const Settings* settings_;
  Scoreboard* scores_;
  Breeder breeder_;
  std::size_t first_size_;
  std::optional<FrontGuide> guide_;
  std::vector<Genome> population_;  ///< Distinct, and best first.
  std::vector<Genome> front_;       ///< Of all that were scored.
  std::size_t quiet_generations_ = 0;
};

}  // namespace

std::unique_ptr<Evolution> make_nsga2(const Problem& problem, const Settings& settings,
                                      Scoreboard& scores) {
  return std::make_unique<Nsga2>(problem, settings, scores);
}

}  // namespace derfolio::search
