#include "derfolio/score/validation.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <limits>

#include "derfolio/core/statistics.hpp"
#include "derfolio/core/text.hpp"
#include "derfolio/study/portfolio.hpp"
#include "score/muted.hpp"

namespace derfolio {
namespace {

/// Scenarios are drawn and dispatched in batches, which keeps them in the cache and memory small.
constexpr std::size_t scenarios_per_batch = 24;

/// The CVaR of the years' expected profits, in each resample of the scenarios.
Estimate cvar_over_years(const Study& study, const Matrix& profits, const Bootstrap& bootstrap) {
  std::vector<Estimate> years;
  for (const StudyYear& year : study.years)
    years.push_back(1 / year.length * bootstrap.total_mean(column_sums(year.windows.of(profits))));
  const auto cvar_of = [&](auto value_of) {
    std::vector<double> values(years.size());
    std::ranges::transform(years, values.begin(), value_of);
    return dot(tail_weights(study, values), values);
  };
  Estimate tail = years.front();
  tail.value = cvar_of([](const Estimate& year) { return year.value; });
  for (std::size_t i = 0; i < tail.replicates.size(); ++i)
    tail.replicates[i] = cvar_of([&](const Estimate& year) { return year.replicates[i]; });
  return tail;
}

/// `profits` are by window and scenario.
Validation summarise(const Study& study, const Portfolio& portfolio, const Matrix& profits,
                     const Bootstrap& bootstrap) {
  const Costs costs(study, portfolio);
  const double capex = costs.capex_annual_eur;
  const double opex = costs.opex_annual_eur;
  const auto roi = [&](const Estimate& result) {
    return (capex > 0 ? 1 / capex : 0) * (result + -capex);
  };

  Matrix yearly = profits;
  for (std::size_t w = 0; w < yearly.rows(); ++w) {
    for (double& profit : yearly.row(w)) profit *= study.per_year(w);
  }
  const Matrix totals = column_sums(yearly);
  const Matrix& risk_rows = study.horizon == Horizon::window ? yearly : totals;
  Validation result;
  for (const double total : totals.values()) result.yearly_profits_eur.push_back(total - opex);
  result.expected_profit_eur = bootstrap.total_mean(totals) + -opex;
  result.cvar_eur =
      (study.horizon == Horizon::years ? cvar_over_years(study, profits, bootstrap)
                                       : bootstrap.total_cvar(risk_rows, study.risk.alpha)) +
      -opex;
  result.operating_result_eur =
      (1 - study.risk.beta) * result.expected_profit_eur + study.risk.beta * result.cvar_eur;
  result.roi_expected = roi(result.expected_profit_eur);
  result.roi_cvar = roi(result.cvar_eur);
  result.fitness = study.search.objective == Objective::roi ? roi(result.operating_result_eur)
                                                            : result.operating_result_eur + -capex;
  return result;
}

}  // namespace

Bidder bidder_of(const Portfolio& portfolio, std::span<const WindowResult> windows) {
  Bidder bidder{.portfolio = portfolio};
  for (const WindowResult& window : windows) bidder.positions.push_back(window.position);
  return bidder;
}

std::optional<std::string> obstacle_to_validation(const Study& study) {
  if (study.strategy == StrategyKind::intraday)
    return R"(the intraday strategy has no scenarios. Set operation.strategy = "stochastic")";
  if (study.on_outturn) return R"(the study runs on its outturn. Set operation.on = "scenarios")";
  for (const Source* source : study.sources()) {
    if (!std::holds_alternative<Source::Listed>(source->errors)) continue;
    return fmt::format(
        "the scenarios of {} come from a file, so no fresh ones can be drawn. Give it an error or "
        "a history in place of the file",
        in_quotes(source->name));
  }
  for (const auto& auction : study.market.reserve.auctions) {
    if (auction && !auction->called_by_scenario.empty())
      return "activation_scenarios come from a file, so no fresh ones can be drawn. Give one "
             "activation in its place";
  }
  return {};
}

std::vector<Validation> validate(const Study& study, const ScenarioGenerator& generator,
                                 std::span<const Bidder> bidders, std::size_t scenarios,
                                 Monitor& monitor, const RunElsewhere& elsewhere) {
  SolverSettings solver = study.solver;
  solver.effort = std::min(solver.effort, Effort::rounded);
  // No bound is read, so none is worth tightening.
  solver.gap = std::numeric_limits<double>::max();
  Muted muted(monitor);
  std::vector profits(bidders.size(), Matrix(study.grid.windows().size(), scenarios));
  const auto for_each = [&](std::size_t count, const auto& work) {
    for (std::size_t i = 0; elsewhere && i < count; ++i) work(i);
    if (elsewhere) return;
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(std::size_t{0}, count, work, tbb::simple_partitioner(), context);
  };
  const std::size_t batches = (scenarios + scenarios_per_batch - 1) / scenarios_per_batch;
  std::atomic<double> done = 0;
  monitor.progress("Validating", 0);
  for_each(batches, [&](std::size_t batch) {
    const std::size_t first = batch * scenarios_per_batch;
    const Draw draw{.seed = study.seed,
                    .purpose = "validation",
                    .first = first,
                    .count = std::min(scenarios_per_batch, scenarios - first)};
    const ScenarioSet fresh(study, generator.draw(draw, muted), draw);
    const Evaluator evaluator(fresh, study.strategy);
    for_each(bidders.size(), [&](std::size_t b) {
      const Request request{.solver = solver, .sold = bidders[b].positions};
      const auto windows = elsewhere ? elsewhere(evaluator, bidders[b].portfolio, request, muted)
                                     : evaluator.run(bidders[b].portfolio, request, "", muted);
      for (std::size_t w = 0; w < windows.size(); ++w)
        std::ranges::copy(windows[w].profits_eur, profits[b].row(w).subspan(first).begin());
      monitor.progress("Validating", done += 1 / static_cast<double>(batches * bidders.size()));
    });
  });
  const Bootstrap bootstrap(scenarios, study.seed);
  std::vector<Validation> validations(bidders.size());
  tbb::parallel_for(
      std::size_t{0}, bidders.size(),
      [&](std::size_t b) {
        monitor.throw_if_stopped();
        validations[b] = summarise(study, bidders[b].portfolio, profits[b], bootstrap);
      },
      tbb::simple_partitioner());
  return validations;
}

}  // namespace derfolio
