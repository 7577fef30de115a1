// Deb, Pratap, Agarwal and Meyarivan, "A Fast and Elitist Multiobjective Genetic Algorithm:
// NSGA-II". Parents and children compete for places by front, and within a front by crowding.
#include <algorithm>
#include <functional>
#include <limits>
#include <set>

#include "search/breeder.hpp"
#include "search/evolution.hpp"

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
      : settings_(&settings), scores_(&scores), breeder_(problem, settings) {}

  Generation next() override {
    const auto children = population_.empty() ? breeder_.first_population() : offspring();
    ++quiet_generations_;
    for (const Genome& genome : scores_->score(children)) {
      admit_to_front((*scores_)[genome].objectives);
      population_.push_back(genome);
    }
    select_survivors();

    Generation generation{.population = population_};
    for (std::size_t i = 0; generation.population.size() < settings_->population; ++i) {
      generation.population.push_back(population_[i % population_.size()]);
    }
    if (quiet_generations_ >= settings_->patience) generation.stop = StopReason::front_unchanged;
    return generation;
  }

 private:
  /// A child that is known already would add nothing, so each place gets several tries.
  std::vector<Genome> offspring() {
    constexpr std::size_t tries_per_place = 20;
    std::vector<Genome> children;
    std::set<Genome> seen;
    for (std::size_t tries = 0; tries < tries_per_place * settings_->population; ++tries) {
      const Genome& mother = population_[breeder_.select(population_.size())];
      Genome child = breeder_.child(mother, population_[breeder_.select(population_.size())]);
      if (!scores_->has(child) && seen.insert(child).second) children.push_back(child);
      if (children.size() == settings_->population) break;
    }
    return children;
  }

  void admit_to_front(const Point& point) {
    const auto covers = [&](const Point& other) {
      return other == point || dominates(other, point);
    };
    if (std::ranges::any_of(front_, covers)) return;
    std::erase_if(front_, [&](const Point& other) { return dominates(point, other); });
    front_.push_back(point);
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
  std::vector<Genome> population_;  ///< Distinct, and best first.
  std::vector<Point> front_;        ///< Of all that were scored.
  std::size_t quiet_generations_ = 0;
};

}  // namespace

std::unique_ptr<Evolution> make_nsga2(const Problem& problem, const Settings& settings,
                                      Scoreboard& scores) {
  return std::make_unique<Nsga2>(problem, settings, scores);
}

}  // namespace derfolio::search
