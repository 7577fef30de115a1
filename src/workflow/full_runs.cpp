#include "workflow/full_runs.hpp"

#include <utility>

namespace derfolio {

FullRuns::FullRuns(const Session& session, Cluster* cluster, bool showcase)
    : session_(&session), cluster_(cluster), keeps_plans_(showcase && cluster == nullptr) {}

Evaluation FullRuns::score(const Portfolio& portfolio, Monitor& monitor) {
  auto windows = run(portfolio, {.plan = keeps_plans_, .marks_unmet = true}, "Scheduling", monitor);
  Evaluation evaluation = session_->evaluator().score(portfolio, windows, monitor);
  if (!evaluation.infeasible.empty()) return evaluation;
  kept_[portfolio] = std::move(windows);
  if (!fittest_ || evaluation.fitness > fittest_->fitness) fittest_ = evaluation;
  for (auto& [other, results] : kept_) {
    for (WindowResult& window : results) {
      if (other != fittest_->portfolio) window.plan.reset();
    }
  }
  return evaluation;
}

std::vector<WindowResult> FullRuns::take(const Portfolio& portfolio, Monitor& monitor) {
  if (auto kept = kept_.extract(portfolio)) return std::move(kept.mapped());
  return run(portfolio, {.plan = keeps_plans_}, "Scheduling", monitor);
}

std::vector<WindowResult> FullRuns::run(const Portfolio& portfolio, const std::string& task,
                                        Monitor& monitor) const {
  return run(portfolio, Request(), task, monitor);
}

std::vector<WindowResult> FullRuns::run(const Portfolio& portfolio, Request request,
                                        const std::string& task, Monitor& monitor) const {
  request.accounts = true;
  const Evaluator& evaluator = session_->evaluator();
  return cluster_ != nullptr ? cluster_->run(evaluator, portfolio, request, task, monitor)
                             : evaluator.run(portfolio, request, task, monitor);
}

std::vector<Validation> FullRuns::validate(std::span<const Bidder> bidders, std::size_t scenarios,
                                           Monitor& monitor) const {
  const auto on_ranks = [&](const Evaluator& fresh, const Portfolio& portfolio,
                            const Request& request, Monitor& muted) {
    return cluster_->run(fresh, portfolio, request, "", muted);
  };
  return derfolio::validate(session_->study(), session_->generator(), bidders, scenarios, monitor,
                            cluster_ != nullptr ? on_ranks : RunElsewhere());
}

}  // namespace derfolio
