#include "workflow/marginal.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "workflow/scoring.hpp"

namespace derfolio {
namespace {

constexpr std::size_t most_curves = 8;

/// The points lie closer at small sizes, where the benefit changes fastest.
std::vector<Portfolio> portfolios_along(const AssetSlot& slot, const Portfolio& sites) {
  std::vector<Portfolio> portfolios{sites};
  for (const double share : {0.0, 0.1, 0.25, 0.5, 1.0}) {
    Portfolio portfolio = sites;
    for (std::size_t i = 0; i < slot.asset->sizes().size(); ++i) {
      const SizeRange& values = slot.asset->sizes()[i].values;
      const double position = std::round(share * static_cast<double>(values.count() - 1));
      portfolio[slot.first_size + i] = values.at(static_cast<std::size_t>(position));
    }
    if (portfolio != portfolios.back()) portfolios.push_back(portfolio);
  }
  return portfolios;
}

}  // namespace

std::vector<MarginalPoint> marginal_benefits(const Session& session, const Outcome& outcome,
                                             Cluster* cluster, Monitor& monitor) {
  const Evaluation& baseline = outcome.details.value().baseline;
  std::vector<MarginalPoint> points;
  std::vector<Portfolio> unscored;
  std::vector<std::size_t> places;
  std::size_t curves = 0;
  for (const AssetSlot& slot : session.study().holdings) {
    const auto& sizes = slot.asset->sizes();
    const auto ranged = std::ranges::find_if(sizes, &Size::ranged);
    if (slot.site() != nullptr || ranged == sizes.end() || ++curves > most_curves) continue;
    for (const Portfolio& portfolio : portfolios_along(slot, baseline.portfolio)) {
      const auto scored = std::ranges::find(outcome.evaluations, portfolio, &Evaluation::portfolio);
      const bool known = scored != outcome.evaluations.end() && !scored->relaxed;
      if (!known && portfolio != baseline.portfolio) {
        unscored.push_back(portfolio);
        places.push_back(points.size());
      }
      points.push_back({slot.first_size + static_cast<std::size_t>(ranged - sizes.begin()),
                        known ? *scored : baseline});
    }
  }
  evaluate_on(
      cluster, session.evaluator(), unscored, Request(),
      [&](std::size_t i, Evaluation evaluation) {
        points[places[i]].evaluation = std::move(evaluation);
      },
      "Marginal benefits", monitor);
  return points;
}

}  // namespace derfolio
