#include "workflow/conclude.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

#include "derfolio/study/portfolio.hpp"
#include "workflow/polish.hpp"

namespace derfolio {
namespace {

std::vector<std::size_t> fittest(const std::vector<Evaluation>& evaluations, std::size_t count) {
  std::vector<std::size_t> rows(evaluations.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, std::greater(),
                           [&](auto row) { return evaluations[row].fitness; });
  rows.resize(std::min(rows.size(), count));
  return rows;
}

}  // namespace

void conclude(const Session& session, const Conclusion& conclusion, Monitor& monitor,
              Outcome& outcome) {
  const Study& study = session.study();
  const Evaluator& evaluator = session.evaluator();
  std::vector<Evaluation> evaluations = outcome.evaluations;
  std::map<std::size_t, Bidder> bidder_of_row;
  Details details;
  for (const std::size_t row : fittest(evaluations, conclusion.finalists)) {
    const Portfolio portfolio = evaluations[row].portfolio;
    auto windows = evaluator.run(portfolio, {.plan = true}, "Scheduling", monitor);
    if (conclusion.polish) polish(evaluator, portfolio, windows, monitor);
    evaluations[row] = score(study, portfolio, study.strategy, windows);
    bidder_of_row[row] = bidder_of(portfolio, windows);
    if (row != fittest(evaluations, 1).front()) continue;
    details.plans.clear();
    for (WindowResult& window : windows) details.plans.push_back(std::move(window.plan).value());
  }

  // Polishing only raises a fitness, so these are the same rows in their final order.
  std::vector<Finalist> finalists;
  std::vector<Bidder> bidders;
  for (const std::size_t row : fittest(evaluations, conclusion.finalists)) {
    finalists.emplace_back().row = row;
    bidders.push_back(bidder_of_row.at(row));
  }
  const Portfolio sites = without_flexibility(study, bidders.front().portfolio);
  const auto windows = evaluator.run(sites, {.plan = true}, "Sites alone", monitor);
  details.baseline = score(study, sites, study.strategy, windows);
  bidders.push_back(bidder_of(sites, windows));

  if (conclusion.validation_scenarios > 0) {
    auto validations =
        validate(study, session.generator(), bidders, conclusion.validation_scenarios, monitor);
    for (std::size_t i = 0; i < finalists.size(); ++i) finalists[i].validation = validations[i];
    details.baseline_validation = validations.back();
  }
  outcome.evaluations = std::move(evaluations);
  outcome.finalists = std::move(finalists);
  outcome.details = std::move(details);
}

}  // namespace derfolio
