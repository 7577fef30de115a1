#include "derfolio/score/evaluator.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "derfolio/policy/strategies.hpp"
#include "derfolio/score/appraiser.hpp"
#include "derfolio/study/portfolio.hpp"
#include "score/muted.hpp"
#include "score/simulation.hpp"

namespace derfolio {
/// Counts finished windows, from any thread.
class Evaluator::Tally {
 public:
  Tally(const std::string& task, std::size_t total, Monitor& monitor)
      : task_(&task), total_(static_cast<double>(total)), monitor_(&monitor) {}

  void add(std::size_t windows) {
    monitor_->progress(*task_, static_cast<double>(done_ += windows) / total_);
  }

 private:
  const std::string* task_;
  double total_;
  Monitor* monitor_;
  std::atomic<std::size_t> done_ = 0;
};

Evaluator::Evaluator(const ScenarioSet& scenario_set, StrategyKind strategy)
    : scenario_set_(&scenario_set),
      kind_(strategy),
      method_(method_of(strategy, study().operation)) {
  if (method_ == Method::forecast) {
    planner_ = make_forecast_planner(scenario_set);
  } else if (method_ == Method::stochastic) {
    planner_ = make_stochastic_planner(scenario_set);
  } else {
    environment_ = std::make_unique<Environment>(scenario_set, method_);
  }
}

std::vector<std::vector<WindowResult>> Evaluator::run_pass(std::span<const Portfolio> portfolios,
                                                           StepRange windows,
                                                           const Request& request, Tally& tally,
                                                           const Monitor& monitor) const {
  std::vector results(portfolios.size(), std::vector<WindowResult>(windows.count));
  if (carries_state()) {
    for (std::size_t p = 0; p < portfolios.size(); ++p)
      results[p] = run_simulation(*environment_, portfolios[p], windows, request, monitor,
                                  [&] { tally.add(1); });
    return results;
  }
  // Only windows after one without a schedule are spared, so the first such is always found.
  std::vector<std::atomic<std::size_t>> left_after_unmet(portfolios.size());
  // Each window is a task of its own, since solve times vary.
  const auto run_one = [&](std::size_t window) {
    monitor.throw_if_stopped();
    for (std::size_t p = 0; p < portfolios.size(); ++p) {
      if (windows.count - window < left_after_unmet[p]) continue;
      try {
        results[p][window] = run_window(portfolios[p], windows.first + window, request, monitor);
      } catch (const Unmet& unmet) {
        if (!request.marks_unmet) throw;
        results[p][window].unmet = unmet.what();
        left_after_unmet[p] = windows.count - window;
      }
    }
    tally.add(portfolios.size());
  };
  // Its own context keeps a failure elsewhere from ending this loop silently, half done.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::parallel_for(std::size_t{0}, windows.count, run_one, tbb::simple_partitioner(), context);
  return results;
}

std::optional<Problem> Evaluator::bidding_program(const Portfolio& portfolio,
                                                  std::size_t window) const {
  if (method_ == Method::stochastic) return scenario_set_->window(window, portfolio);
  if (method_ != Method::intraday) return {};
  const WhatIf as_it_is{.capacity = false};
  const StepRange day = study().grid.windows()[window];
  Information known(*environment_, portfolio, as_it_is, Foresight::none);
  known.move_to(day_ahead_gates(study().market, study().grid, {&day, 1}).front());
  return intraday_bidding_problem(known, day);
}

void Evaluator::evaluate(std::span<const Portfolio> portfolios, const Request& request,
                         const Done& done, const std::string& task, Monitor& monitor) const {
  Tally tally(task, portfolios.size() * study().grid.windows().size(), monitor);
  const std::size_t per_pass = portfolios_per_pass();
  const auto score_pass = [&](std::size_t pass) {
    const std::size_t first = pass * per_pass;
    const auto members = portfolios.subspan(first, std::min(per_pass, portfolios.size() - first));
    const auto results =
        run_pass(members, {0, study().grid.windows().size()}, request, tally, monitor);
    for (std::size_t p = 0; p < members.size(); ++p) {
      done(first + p, score(members[p], results[p], monitor));
    }
  };
  const std::size_t passes = (portfolios.size() + per_pass - 1) / per_pass;
  tbb::parallel_for(std::size_t{0}, passes, score_pass, tbb::simple_partitioner());
}

Evaluation Evaluator::score(const Portfolio& portfolio, std::span<const WindowResult> windows,
                            Monitor& monitor) const {
  Evaluation evaluation = derfolio::score(study(), portfolio, kind_, windows);
  if (!study().ranks_by_npv() || !evaluation.infeasible.empty()) return evaluation;
  Muted muted(monitor);
  evaluation.npv = Appraiser(*this, muted)
                       .npv_line(portfolio, operating_year_of(study(), portfolio, windows),
                                 evaluation.operating_result_eur);
  evaluation.fitness = fitness_of(study(), evaluation, evaluation.operating_result_eur);
  return evaluation;
}

std::vector<Evaluation> Evaluator::evaluate(std::span<const Portfolio> portfolios,
                                            Monitor& monitor) const {
  std::vector<Evaluation> evaluations(portfolios.size());
  evaluate(
      portfolios, {},
      [&](std::size_t i, Evaluation evaluation) { evaluations[i] = std::move(evaluation); },
      "Scoring", monitor);
  return evaluations;
}

std::vector<WindowResult> Evaluator::run(const Portfolio& portfolio, const Request& request,
                                         const std::string& task, Monitor& monitor) const {
  const StepRange all{0, study().grid.windows().size()};
  Tally tally(task, all.count, monitor);
  return std::move(run_pass({&portfolio, 1}, all, request, tally, monitor).front());
}

std::vector<std::vector<WindowResult>> Evaluator::run_windows(std::span<const Portfolio> portfolios,
                                                              std::size_t first, std::size_t count,
                                                              const Request& request,
                                                              Monitor& monitor) const {
  const std::string task = "Scoring";
  Tally tally(task, portfolios.size() * count, monitor);
  return run_pass(portfolios, {first, count}, request, tally, monitor);
}

WindowResult Evaluator::run_window(const Portfolio& portfolio, std::size_t window,
                                   const Request& request, const Monitor& monitor) const {
  try {
    if (planner_) return planner_->run(portfolio, window, request, monitor);
    const StepRange windows = carries_state() ? StepRange{0, window + 1} : StepRange{window, 1};
    return std::move(run_simulation(*environment_, portfolio, windows, request, monitor).back());
  } catch (const Unmet& unmet) {
    const TimeGrid& grid = study().grid;
    const std::size_t step = grid.windows()[window].first + unmet.step();
    const std::string sizes =
        ranged_sizes(study()).empty() ? "" : ", with " + describe(study(), portfolio);
    throw Unmet(unmet.step(),
                fmt::format("{}: at {}{}{}, {}.", study().provenance.file,
                            grid.zone().format(grid.time(step)), sizes,
                            request.sold.empty() ? "" : ", on fresh scenarios", unmet.what()));
  } catch (const RunError& error) {
    const Date date = study().grid.date(study().grid.windows()[window].first);
    throw RunError(fmt::format("On {}, with {}: {}.", format_date(date),
                               describe(study(), portfolio), error.what()));
  }
}

}  // namespace derfolio
