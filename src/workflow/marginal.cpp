#include "workflow/marginal.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "workflow/scoring.hpp"

namespace derfolio {
namespace {

constexpr std::size_t most_curves = 8;

/// The points lie closer at small sizes, where the benefit changes fastest.
std::vector<Portfolio> portfolios_along(const Holding& holding, const Portfolio& sites) {
  std::vector<Portfolio> portfolios{sites};
  for (const double share : {0.0, 0.1, 0.25, 0.5, 1.0}) {
    Portfolio portfolio = sites;
    for (std::size_t i = 0; i < holding.asset->sizes().size(); ++i) {
      const Ladder& ladder = holding.asset->sizes()[i].values;
      const double rung = std::round(share * static_cast<double>(ladder.count() - 1));
      portfolio[holding.first_size + i] = ladder.at(static_cast<std::size_t>(rung));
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
  for (const Holding& holding : session.study().holdings) {
    const auto& sizes = holding.asset->sizes();
    const auto ranged = std::ranges::find_if(sizes, &Size::ranged);
    if (holding.site() != nullptr || ranged == sizes.end() || ++curves > most_curves) continue;
    for (const Portfolio& portfolio : portfolios_along(holding, baseline.portfolio)) {
      const auto scored = std::ranges::find(outcome.evaluations, portfolio, &Evaluation::portfolio);
      const bool known = scored != outcome.evaluations.end();
      if (!known && portfolio != baseline.portfolio) {
        unscored.push_back(portfolio);
        places.push_back(points.size());
      }
      points.push_back({holding.first_size + static_cast<std::size_t>(ranged - sizes.begin()),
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
