#include "derfolio/results/outcome.hpp"

#include <algorithm>

#include "derfolio/search/pareto.hpp"

namespace derfolio {
namespace {

template <class Measure>
std::size_t position_of_highest(const std::vector<Evaluation>& evaluations, Measure measure) {
  return static_cast<std::size_t>(std::ranges::max_element(evaluations, {}, measure) -
                                  evaluations.begin());
}

}  // namespace

std::size_t Outcome::best() const { return position_of_highest(evaluations, &Evaluation::fitness); }

std::size_t Outcome::most_profitable() const {
  return position_of_highest(evaluations, &Evaluation::profit_eur);
}

std::vector<std::size_t> Outcome::front() const {
  std::vector<search::Point> points;
  for (const Evaluation& evaluation : evaluations) {
    points.push_back({evaluation.roi_expected, evaluation.roi_cvar - evaluation.roi_expected});
  }
  return search::non_dominated(points);
}

}  // namespace derfolio
