// The planes bound the gain alone, and objectives such as risk are not even concave. So each
// objective is interpolated between the scores, with the bound among the terms of its trend. Far
// from any score the bound is too high, and that draws the search there.
#include "search/front_guide.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "search/interpolation.hpp"

namespace derfolio::search {
namespace {

/// The time of an interpolation grows with the cube of its points.
constexpr std::size_t most_known_points = 200;

Point extents_of(std::span<const Point> points) {
  Point extents = worst_of(points);
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    const double best = std::ranges::max(points, {}, [&](const Point& p) { return p[axis]; })[axis];
    extents[axis] = best > extents[axis] ? best - extents[axis] : 1;
  }
  return extents;
}

/// By how much a point beats another where it does best. Below zero, it is dominated.
double lead_over(const Point& point, const Point& other, const Point& extents) {
  double lead = -std::numeric_limits<double>::infinity();
  for (std::size_t axis = 0; axis < point.size(); ++axis)
    lead = std::max(lead, (point[axis] - other[axis]) / extents[axis]);
  return lead;
}

}  // namespace

FrontGuide::FrontGuide(const Problem& problem, const Scoreboard& scores)
    : problem_(&problem),
      scores_(&scores),
      gain_({1, std::vector<double>(problem.space.genes.size())}) {}

void FrontGuide::learn(std::span<const Genome> newly_scored) {
  for (const Genome& genome : newly_scored) {
    const Score& score = (*scores_)[genome];
    if (!score.feasible) continue;
    gain_.add(score.plane);
    feasible_.push_back(genome);
    if (const auto& axes = problem_->gain_and_cost)
      front_bound_.add(axes->cost.at(genome), score.objectives[axes->gain]);
  }
  if (problem_->gain_and_cost && !feasible_.empty())
    widest_ = front_bound_.widest(problem_->space, problem_->gain_and_cost->cost, gain_);
}

std::vector<Point> FrontGuide::predict(std::span<const Genome> genomes) const {
  const auto place_of = [&](const Genome& genome) {
    const double gain = gain_.at(genome);
    const double divisor = problem_->divisor.value().at(genome);
    Place place{.trend = {gain, divisor > 0 ? gain / divisor : 0}};
    for (std::size_t i = 0; i < genome.size(); ++i)
      place.position.push_back(genome[i] / std::max(1.0, 1.0 * problem_->space.genes[i].highest));
    return place;
  };
  std::vector<Place> known;
  std::vector<Point> values;
  // Late scores crowd in one part of the front, so the points are taken evenly from all.
  const std::size_t count = std::min(feasible_.size(), most_known_points);
  for (std::size_t i = 0; i < count; ++i) {
    const Genome& genome = feasible_[i * feasible_.size() / count];
    known.push_back(place_of(genome));
    values.push_back((*scores_)[genome].objectives);
  }
  std::vector<Place> wanted;
  for (const Genome& genome : genomes) wanted.push_back(place_of(genome));
  return interpolate(known, values, wanted);
}

std::vector<Genome> FrontGuide::choose(std::vector<Genome> children, std::span<const Genome> front,
                                       std::size_t most) const {
  std::vector<Point> members;
  std::set<Genome> seen(children.begin(), children.end());
  for (const Genome& member : front) {
    members.push_back((*scores_)[member].objectives);
    for (Genome& genome : problem_->space.neighbours(member)) {
      if (!scores_->has(genome) && seen.insert(genome).second)
        children.push_back(std::move(genome));
    }
  }
  const std::vector<Point> predicted = predict(children);
  const Point extents = extents_of(members);
  std::vector leads(children.size(), std::numeric_limits<double>::infinity());
  const auto compare_with = [&](const Point& member) {
    for (std::size_t i = 0; i < leads.size(); ++i)
      leads[i] = std::min(leads[i], lead_over(predicted[i], member, extents));
  };
  std::ranges::for_each(members, compare_with);

  std::vector<Genome> chosen;
  if (widest_.genome && !scores_->has(*widest_.genome)) chosen.push_back(*widest_.genome);
  while (chosen.size() < std::min(most, children.size())) {
    const auto next = static_cast<std::size_t>(std::ranges::max_element(leads) - leads.begin());
    chosen.push_back(children[next]);
    compare_with(predicted[next]);
    leads[next] = -std::numeric_limits<double>::infinity();
  }
  return chosen;
}

}  // namespace derfolio::search
