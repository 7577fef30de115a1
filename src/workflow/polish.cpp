#include "workflow/polish.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace derfolio {
namespace {

std::vector<std::size_t> loosest_windows(const Study& study,
                                         const std::vector<WindowResult>& windows) {
  std::vector<double> gaps(windows.size());
  std::vector<std::size_t> loose;
  for (std::size_t w = 0; w < windows.size(); ++w) {
    const auto& bounds = windows[w].bounds;
    if (!bounds) continue;
    const double value = study.window_risk().value(windows[w].profits_eur);
    gaps[w] = bounds->best_eur - value;
    if (gaps[w] > study.solver.gap * std::abs(value)) loose.push_back(w);
  }
  std::ranges::stable_sort(loose, std::greater(), [&](std::size_t w) { return gaps[w]; });
  loose.resize(std::min(loose.size(), study.search.polish_windows));
  return loose;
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
  const auto fitness = [&] {
    return score(study, portfolio, evaluator.strategy(), windows).fitness;
  };
  for (std::size_t i = 0; i < loose.size(); ++i) {
    const double before = fitness();
    std::swap(windows[loose[i]], branched[i]);
    if (fitness() < before) std::swap(windows[loose[i]], branched[i]);
  }
}

}  // namespace derfolio
