#include "workflow/conclude.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

#include "derfolio/study/portfolio.hpp"
#include "workflow/lifetime.hpp"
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

/// The price, and the portfolio's largest sites.
std::vector<std::size_t> sources_worth_showing(const Study& study, const Portfolio& portfolio) {
  constexpr std::size_t most_sites = 5;
  std::vector<double> site_mw;
  std::vector<std::size_t> sources{0};
  for (const AssetSlot& slot : study.holdings) {
    if (slot.asset->weather() == nullptr) continue;
    site_mw.push_back(portfolio[slot.first_size]);
    if (site_mw.back() > 0) sources.push_back(site_mw.size());
  }
  std::ranges::stable_sort(std::span(sources).subspan(1), std::greater(),
                           [&](std::size_t i) { return site_mw[i - 1]; });
  sources.resize(std::min(sources.size(), 1 + most_sites));
  return sources;
}

ReportSeries report_series_of(const Session& session, const Portfolio& portfolio,
                              std::vector<WindowResult> windows) {
  const auto& scenarios = session.scenario_set().scenarios();
  ReportSeries showcase;
  for (WindowResult& window : windows) showcase.plans.push_back(std::move(window.plan).value());
  showcase.diagnostics = diagnose(session.generator(), scenarios);
  for (const std::size_t source : sources_worth_showing(session.study(), portfolio)) {
    showcase.fans.push_back(
        {source, fan_of(*session.generator().sources()[source], scenarios[source])});
  }
  return showcase;
}

/// What the full runs of the finalists leave: the bids of each, and the windows of the best.
struct FinalRuns {
  std::map<std::size_t, Bidder> bidder_of_row;
  std::map<std::size_t, OperatingYear> year_of_row;
  std::vector<WindowResult> best_windows;
};

/// Runs the fittest in full, and scores them anew.
FinalRuns run_finalists(const Evaluator& evaluator, const Conclusion& conclusion, FullRuns& full,
                        Monitor& monitor, std::vector<Evaluation>& evaluations) {
  FinalRuns runs;
  std::optional<std::size_t> best_row;
  // A score from another machine or release may fall when it is redone, and let another row in.
  const auto next_finalist = [&]() -> std::optional<std::size_t> {
    for (const std::size_t row : fittest(evaluations, conclusion.finalists)) {
      if (!runs.bidder_of_row.contains(row)) return row;
    }
    return {};
  };
  while (const auto row = next_finalist()) {
    const Portfolio portfolio = evaluations[*row].portfolio;
    auto windows = full.take(portfolio, monitor);
    if (conclusion.polish) polish(evaluator, portfolio, windows, monitor);
    evaluations[*row] =
        with_bound_of(evaluations[*row], evaluator.score(portfolio, windows, monitor));
    runs.bidder_of_row[*row] = bidder_of(portfolio, windows);
    runs.year_of_row[*row] = operating_year_of(evaluator.study(), portfolio, windows);
    const auto rank = [&](std::size_t other) {
      return std::pair(-evaluations[other].fitness, other);
    };
    if (!best_row || rank(*row) < rank(*best_row)) {
      best_row = row;
      runs.best_windows = std::move(windows);
    }
  }
  if (conclusion.showcase && !runs.best_windows.front().plan) {
    const Portfolio& best = evaluations[best_row.value()].portfolio;
    runs.best_windows =
        evaluator.run(best, {.plan = true, .accounts = true}, "Scheduling", monitor);
    if (conclusion.polish) polish(evaluator, best, runs.best_windows, monitor);
  }
  return runs;
}

/// A validation does not know a portfolio's later years, so their line comes from its evaluation.
void rank_by_npv(const Study& study, const Evaluation& evaluation, Validation& validation) {
  if (study.search.objective != Objective::npv) return;
  const NpvLine npv = evaluation.npv.value();
  validation.fitness = npv.per_eur * validation.operating_result_eur + npv.intercept_eur;
}

}  // namespace

void conclude(const Session& session, const Conclusion& conclusion, Monitor& monitor,
              Outcome& outcome) {
  const Study& study = session.study();
  const Evaluator& evaluator = session.evaluator();
  std::vector<Evaluation> evaluations = outcome.evaluations;
  FullRuns own_runs(session, nullptr, conclusion.showcase);
  FullRuns& runs = conclusion.runs != nullptr ? *conclusion.runs : own_runs;
  auto [bidder_of_row, year_of_row, best_windows] =
      run_finalists(evaluator, conclusion, runs, monitor, evaluations);

  std::vector<Finalist> finalists;
  std::vector<Bidder> bidders;
  for (const std::size_t row : fittest(evaluations, conclusion.finalists)) {
    finalists.push_back({.row = row, .planned = year_of_row.at(row)});
    bidders.push_back(bidder_of_row.at(row));
  }
  const Evaluation& best = evaluations[finalists.front().row];
  const Portfolio sites = without_flexibility(study, best.portfolio);
  Details details;
  details.baseline = best;
  details.baseline_planned = finalists.front().planned;
  if (sites != best.portfolio) {
    const auto windows = runs.run(sites, "Sites alone", monitor);
    details.baseline = evaluator.score(sites, windows, monitor);
    details.baseline_planned = operating_year_of(study, sites, windows);
    bidders.push_back(bidder_of(sites, windows));
  }

  if (conclusion.validation_scenarios > 0) {
    auto validations = runs.validate(bidders, conclusion.validation_scenarios, monitor);
    for (std::size_t i = 0; i < finalists.size(); ++i)
      rank_by_npv(study, evaluations[finalists[i].row], validations[i]);
    if (sites != best.portfolio) rank_by_npv(study, details.baseline, validations.back());
    for (std::size_t i = 0; i < finalists.size(); ++i) finalists[i].validation = validations[i];
    details.baseline_validation =
        sites != best.portfolio ? validations.back() : validations.front();
  }
  if (conclusion.backtests != nullptr) {
    const auto backtests = conclusion.backtests->run(bidders, monitor);
    for (std::size_t i = 0; i < finalists.size(); ++i) finalists[i].backtest = backtests[i];
    details.baseline_backtest = sites != best.portfolio ? backtests.back() : backtests.front();
    details.backtest_breakdowns =
        backtest_breakdowns(study, {finalists.front().planned, backtests.front()},
                            {details.baseline_planned, *details.baseline_backtest});
  }
  details.statement = finalists.front().planned.statement;
  details.breakdowns = breakdowns_of(evaluator, best, best_windows, monitor);
  if (conclusion.showcase)
    details.showcase = report_series_of(session, best.portfolio, std::move(best_windows));
  Appraiser own(evaluator, monitor);
  add_lifetime(conclusion.appraiser != nullptr ? *conclusion.appraiser : own,
               {best.portfolio, finalists.front()}, conclusion.sensitivity, details);
  outcome.evaluations = std::move(evaluations);
  outcome.finalists = std::move(finalists);
  outcome.details = std::move(details);
}

}  // namespace derfolio
