#include "derfolio/score/backtest.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <cmath>

#include "derfolio/core/text.hpp"
#include "derfolio/score/evaluator.hpp"
#include "derfolio/study/support.hpp"
#include "score/simulation.hpp"

namespace derfolio {
namespace {

bool is_fitted_to_the_study(const Source& source, const TimeGrid& grid) {
  const auto* measured = std::get_if<Source::Measured>(&source.errors);
  return measured != nullptr && measured->errors.end() > grid.time(0);
}

std::optional<ErrorModels> error_models(const Evaluator& plan, const ScenarioGenerator& generator) {
  if (plan.study().backtest_method() != Method::predictive) return {};
  return ErrorModels(plan.scenario_set(), generator);
}

}  // namespace

Backtester::Backtester(const Evaluator& plan, const ScenarioGenerator& generator)
    : plan_(&plan),
      outturn_(plan.study()),
      environment_(outturn_, plan.study().backtest_method(), error_models(plan, generator)) {}

std::vector<Backtest> Backtester::run(std::span<const Bidder> bidders, Monitor& monitor) const {
  const Study& study = plan_->study();
  const StepRange all{0, study.grid.windows().size()};
  std::vector<Backtest> results(bidders.size());
  std::atomic<double> done = 0;
  const auto progress = [&] {
    monitor.progress("Backtest", done += 1 / static_cast<double>(bidders.size() * all.count));
  };
  const auto run_one = [&](std::size_t i) {
    const auto& [portfolio, positions] = bidders[i];
    const auto windows = run_simulation(environment_, portfolio, all,
                                        {.accounts = true, .sold = positions}, monitor, progress);
    const Evaluation scored = score(study, portfolio, study.strategy, windows);
    const auto rested = std::ranges::count_if(
        windows, [](const WindowResult& window) { return window.notes.without_schedule; });
    results[i] = {.profit_eur = scored.expected_profit_eur,
                  .roi = scored.roi_expected,
                  .statement = statement_of(study, portfolio, windows),
                  .windows_without_schedule = static_cast<std::size_t>(rested)};
  };
  tbb::parallel_for(std::size_t{0}, bidders.size(), run_one, tbb::simple_partitioner());
  return results;
}

std::vector<WindowResult> Backtester::run_windows(const Portfolio& portfolio, std::size_t count,
                                                  Monitor& monitor) const {
  Bidder bidder;
  if (environment_.method() == Method::greedy && plan_->strategy() == StrategyKind::stochastic)
    bidder = bidder_of(portfolio, plan_->run(portfolio, {}, "Scheduling", monitor));
  double done = 0;
  return run_simulation(environment_, portfolio, {0, count},
                        {.plan = true, .accounts = true, .sold = bidder.positions}, monitor, [&] {
                          monitor.progress("Backtest", done += 1 / static_cast<double>(count));
                        });
}

// A program's time grows about with the square of its steps, and in proportion to its scenarios.
double backtest_effort(const Study& study) {
  if (study.backtest_method() != Method::predictive) return 0;
  const auto in_days = [](Minutes time) {
    return std::chrono::duration<double>(time) / std::chrono::days(1);
  };
  const double horizon = std::pow(1 + in_days(study.backtest.lookahead), 2);
  return horizon *
         (1 + 1 / (in_days(study.backtest.replan) * static_cast<double>(study.scenario_count)));
}

std::vector<std::string> backtest_warnings(const Study& study) {
  std::vector<std::string> warnings;
  if (study.strategy == StrategyKind::intraday) return warnings;
  const auto warn_of = [&](auto applies, std::string_view text) {
    std::vector<std::string> names;
    for (const Source* source : study.sources()) {
      if (applies(*source)) names.push_back(source->name);
    }
    if (!names.empty()) warnings.push_back(fmt::format(fmt::runtime(text), quoted_list(names)));
  };
  warn_of([](const Source& source) { return source.forecast == source.outturn(); },
          "The backtest looks ahead: the forecast of {} is its outturn. Give a real forecast, or "
          "forecast = \"persistence\" beside an actual.");
  if (study.on_outturn && study.backtest_method() == study.method()) return warnings;
  const bool predictive = study.backtest_method() == Method::predictive;
  if (study.strategy == StrategyKind::forecast && !study.on_outturn && study.has_flexibility()) {
    warnings.emplace_back(
        "Unlike the forecast strategy, its backtest runs the flexibilities, and bids for them.");
  }
  const bool controlled =
      study.strategy == StrategyKind::greedy || study.strategy == StrategyKind::self_consumption;
  if (predictive && controlled && study.market.reserve.open())
    warnings.emplace_back(
        "The predictive backtest offers reserve only where the stochastic strategy does.");
  if (predictive && study.makes_offers() &&
      study.market.reserve.lead + study.market.day_ahead_gate > std::chrono::days(1)) {
    warnings.emplace_back(
        "The backtest offers nothing in reserve auctions that close before the day-ahead gate. "
        "Lower market.reserve.lead_hours.");
  }
  if (!predictive && study.strategy != StrategyKind::stochastic) return warnings;
  warn_of([&](const Source& source) { return is_fitted_to_the_study(source, study.grid); },
          "The backtest's bids know a little of the future: the errors of {} are fitted to times "
          "that it tests. Give an earlier history.");
  warn_of(
      [&](const Source& source) {
        return !predictive && source.persists && study.grid.extent().window_days > 1;
      },
      "The backtest looks ahead: bids for several days are made at once, on a persistence "
      "forecast of {} that is renewed daily. Set study.window_days = 1.");
  return warnings;
}

}  // namespace derfolio
