#include "workflow/polish.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace derfolio {
namespace {

double gap_of(const Study& study, const WindowResult& window) {
  return window.bounds.value().best_eur - study.window_risk().value(window.profits_eur);
}

std::vector<std::size_t> loosest_windows(const Study& study,
                                         const std::vector<WindowResult>& windows) {
  std::vector<double> gaps(windows.size());
  std::vector<std::size_t> loose;
  for (std::size_t w = 0; w < windows.size(); ++w) {
    const auto& bounds = windows[w].bounds;
    if (!bounds) continue;
    gaps[w] = gap_of(study, windows[w]);
    if (gaps[w] > study.solver.gap * std::abs(bounds->best_eur - gaps[w])) loose.push_back(w);
  }
  std::ranges::stable_sort(loose, std::greater(), [&](std::size_t w) { return gaps[w]; });
  loose.resize(std::min(loose.size(), study.search.polish_windows));
  return loose;
}

/// Whether perfect schedules in these windows would add more than the search's tolerance.
bool could_gain(const Study& study, const Evaluation& evaluation,
                const std::vector<WindowResult>& windows, std::span<const std::size_t> loose) {
  double result_eur = evaluation.operating_result_eur;
  for (const std::size_t w : loose) result_eur += study.per_year(w) * gap_of(study, windows[w]);
  return fitness_of(study, evaluation, result_eur) - evaluation.fitness >
         study.search.genetic.tolerance;
}

}  // namespace

void polish(const Evaluator& evaluator, const Portfolio& portfolio,
            std::vector<WindowResult>& windows, Monitor& monitor) {
  const Study& study = evaluator.study();
  if (study.solver.effort != Effort::rounded) return;

  SolverSettings exact = study.solver;
  exact.effort = Effort::exact;
  exact.node_limit = study.search.polish_nodes;
  const auto loose = loosest_windows(study, windows);
  const auto evaluate = [&] { return score(study, portfolio, evaluator.strategy(), windows); };
  if (!could_gain(study, evaluate(), windows, loose)) return;
  std::vector<WindowResult> branched(loose.size());
  std::atomic<double> done = 0;
  const auto branch = [&](std::size_t i) {
    const Request request{.plan = windows[loose[i]].plan.has_value(),
                          .solver = exact,
                          .accounts = !windows[loose[i]].accounts.empty()};
    branched[i] = evaluator.run_window(portfolio, loose[i], request, monitor);
    monitor.progress("Branch and cut", done += 1 / static_cast<double>(loose.size()));
  };
  tbb::parallel_for(std::size_t{0}, loose.size(), branch, tbb::simple_partitioner());

  // A better window can be worse for the year's CVaR.
  for (std::size_t i = 0; i < loose.size(); ++i) {
    const double before = evaluate().fitness;
    std::swap(windows[loose[i]], branched[i]);
    if (evaluate().fitness < before) std::swap(windows[loose[i]], branched[i]);
  }
}

}  // namespace derfolio
