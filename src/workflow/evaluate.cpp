#include "derfolio/workflow/evaluate.hpp"

#include <fmt/format.h>

#include "derfolio/core/limits.hpp"
#include "workflow/caveats.hpp"
#include "workflow/conclude.hpp"

namespace derfolio {
namespace {

void require_backtest(const Study& study) {
  if (const auto obstacle = obstacle_to_backtest(study))
    throw InputError(fmt::format("--backtest: {}.", *obstacle));
}

}  // namespace

Outcome evaluate(const Session& session, const Portfolio& portfolio,
                 const EvaluateOptions& options) {
  const Study& study = session.study();
  if (portfolio.size() != study.sizes.size()) {
    throw InputError(fmt::format("The portfolio has {} sizes, but the study has {}.",
                                 portfolio.size(), study.sizes.size()));
  }
  if (const auto obstacle = obstacle_to_validation(study); obstacle && options.validate > 0) {
    throw InputError(fmt::format("--validate: {}.", *obstacle));
  }
  if (options.validate == 1 || options.validate > limits::scenarios) {
    throw InputError(fmt::format("--validate {}: expected 2 to {} scenarios.", options.validate,
                                 limits::scenarios));
  }
  if (options.backtest) require_backtest(study);
  if (options.fleets) check_fleets(study, portfolio);
  Outcome outcome = session.blank_outcome("evaluate");
  outcome.evaluations.push_back({.portfolio = portfolio});
  const auto backtests = options.backtest ? std::make_unique<Backtests>(session) : nullptr;
  conclude(session,
           {.validation_scenarios = options.validate,
            .showcase = options.showcase,
            .backtests = backtests.get(),
            .sensitivity = options.sensitivity},
           session.monitor(), outcome);
  if (options.fleets)
    outcome.details.value().fleets =
        sample_fleets(session.evaluator(), portfolio, session.monitor());
  add_caveats(outcome);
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

Plan backtest_window(const Session& session, const Portfolio& portfolio, std::size_t window) {
  require_backtest(session.study());
  const Backtester backtester(session.evaluator(), session.generator());
  return std::move(backtester.run_windows(portfolio, window + 1, session.monitor()).back().plan)
      .value();
}

}  // namespace derfolio
