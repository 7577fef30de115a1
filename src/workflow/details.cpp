#include "workflow/details.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "derfolio/study/portfolio.hpp"

namespace derfolio {

Details details_of(const Session& session, const Portfolio& portfolio,
                   std::vector<WindowResult> windows, Monitor& monitor) {
  const Study& study = session.study();
  const Portfolio sites = without_flexibility(study, portfolio);
  Details details;
  details.baseline = score(
      study, sites, study.strategy,
      sites == portfolio ? windows : session.evaluator().run(sites, {}, "Sites alone", monitor));
  for (WindowResult& window : windows) details.plans.push_back(std::move(window.plan).value());
  return details;
}

void warn_about_solves(Outcome& outcome) {
  const Evaluation& best = outcome.evaluations[outcome.best()];
  if (outcome.study.solver.effort == Effort::exact && best.node_limit_windows > 0) {
    outcome.warnings.push_back(
        fmt::format("{} windows stopped at solver.node_limit before they reached solver.gap.",
                    best.node_limit_windows));
  }
  const bool free = std::ranges::any_of(outcome.evaluations, [](const Evaluation& evaluation) {
    return evaluation.capex_annual_eur == 0;
  });
  if (free && !outcome.search && outcome.study.search.objective == Objective::roi) {
    outcome.warnings.emplace_back(
        "A portfolio without capex has no RoI, and shows 0. To score by money instead, set "
        "search.objective = \"profit\".");
  }
}

}  // namespace derfolio
