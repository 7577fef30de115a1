#include "derfolio/workflow/evaluate.hpp"

#include <fmt/core.h>

#include <utility>

#include "workflow/details.hpp"

namespace derfolio {

Outcome evaluate(const Session& session, const Portfolio& portfolio,
                 const EvaluateOptions& options) {
  const Study& study = session.study();
  if (portfolio.size() != study.sizes.size()) {
    throw InputError(fmt::format("The portfolio has {} sizes, but the study has {}.",
                                 portfolio.size(), study.sizes.size()));
  }
  auto windows =
      session.evaluator().run(portfolio, {.plan = options.details}, "Scoring", session.monitor());
  Outcome outcome = session.blank_outcome("evaluate");
  outcome.evaluations.push_back(score(study, portfolio, study.strategy, windows));
  if (options.details) {
    outcome.details = details_of(session, portfolio, std::move(windows), session.monitor());
  }
  warn_about_solves(outcome);
  return outcome;
}

std::size_t window_of(const Study& study, Date day) {
  if (const auto window = study.grid.window_of(day)) return *window;
  throw InputError(fmt::format("{} lies outside the study. Choose a day from {} to {}.",
                               format_date(day), format_date(study.grid.date(0)),
                               format_date(study.grid.date(study.grid.steps() - 1))));
}

Plan plan_window(const Session& session, const Portfolio& portfolio, std::size_t window) {
  return session.evaluator()
      .run_window(portfolio, window, {.plan = true}, session.monitor())
      .plan.value();
}

}  // namespace derfolio
