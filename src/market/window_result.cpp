#include "derfolio/market/window_result.hpp"

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/delivery.hpp"
#include "derfolio/market/ledger.hpp"
#include "derfolio/model/congestion.hpp"

namespace derfolio {
namespace {

BranchUse use_of(const Branch& branch) {
  constexpr double full = 1 - 1e-5;
  const Matrix& flow = branch.flow_mw;
  BranchUse use{branch.name};
  for (std::size_t t = 0; t < flow.rows(); ++t) {
    for (std::size_t s = 0; s < flow.cols(); ++s) {
      const double loading = branch.loading(t, s);
      if (loading >= full) use.binding_steps += 1 / static_cast<double>(flow.cols());
      use.note_flow(flow(t, s), loading);
    }
  }
  return use;
}

}  // namespace

WindowResult result_of(Plan plan, Detail detail) {
  const auto& [problem, schedule] = plan;
  const double mean_hours = problem.prices.step_hours / static_cast<double>(problem.scenarios());
  WindowResult result{.profits_eur = profits(problem, schedule),
                      .surplus_mwh = mean_hours * sum(schedule.surplus_mw.values()),
                      .shortfall_mwh = mean_hours * sum(schedule.shortfall_mw.values()),
                      .position = position_of(problem, schedule)};
  for (std::size_t i = 0; i < problem.fleet.stores.size(); ++i) {
    result.discharged_mwh[problem.fleet.stores[i].name] =
        mean_hours * sum(schedule.stores[i].discharge_mw.values());
    for (std::size_t t = 0; t < problem.steps() && !problem.capacity.empty(); ++t)
      result.discharged_mwh[problem.fleet.stores[i].name] +=
          problem.prices.step_hours * readiness_of(problem, schedule, i, t).called_up_mw;
  }
  for (std::size_t i = 0; i < problem.fleet.meters.size(); ++i)
    result.households[problem.fleet.meters[i].name] = tally_of(problem, schedule, i);
  if (detail.accounts) {
    result.accounts = accounts_of(problem, schedule);
    result.earned_eur = earnings_by_asset(problem, schedule);
    for (const auto& [pool, tally] : result.households)
      result.earned_eur[pool] = mean(tally.own_eur);
    for (const Branch& branch : branches_of(problem, schedule))
      result.branches.push_back(use_of(branch));
  }
  if (detail.plan) result.plan = std::move(plan);
  return result;
}

}  // namespace derfolio
