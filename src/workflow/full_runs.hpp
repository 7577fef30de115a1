#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/workflow/cluster.hpp"
#include "derfolio/workflow/session.hpp"

namespace derfolio {

/// Runs the few portfolios that a decision rests on with their accounts and bids, on threads and on
/// ranks. What the search has run is kept for its conclusion.
class FullRuns {
 public:
  /// With `showcase`, runs in this process keep their plans. The session and the cluster must
  /// outlive it.
  FullRuns(const Session& session, Cluster* cluster, bool showcase);

  /// Keeps the run, but the plans of the fittest only. The evaluation may be infeasible.
  Evaluation score(const Portfolio& portfolio, Monitor& monitor);
  /// The run that was kept, or else a new one. It may lack plans. Throws `Unmet`.
  std::vector<WindowResult> take(const Portfolio& portfolio, Monitor& monitor);
  /// A new run without plans.
  std::vector<WindowResult> run(const Portfolio& portfolio, const std::string& task,
                                Monitor& monitor) const;

  std::vector<Validation> validate(std::span<const Bidder> bidders, std::size_t scenarios,
                                   Monitor& monitor) const;

 private:
  std::vector<WindowResult> run(const Portfolio& portfolio, Request request,
                                const std::string& task, Monitor& monitor) const;

  const Session* session_;
  Cluster* cluster_;
  bool keeps_plans_;
  std::map<Portfolio, std::vector<WindowResult>> kept_;
  std::optional<Evaluation> fittest_;
};

}  // namespace derfolio
