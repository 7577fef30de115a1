// Home batteries serve their houses, and offer as reserve what they expect to have left.
#include <tbb/parallel_for.h>

#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/study/portfolio.hpp"
#include "operation/greedy/site_errors.hpp"
#include "operation/homes/aggregator.hpp"
#include "operation/sequence.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

class SelfConsumptionStrategy final : public SequentialStrategy {
 public:
  explicit SelfConsumptionStrategy(const ScenarioSet& scenario_set)
      : SequentialStrategy(scenario_set), tenders_(scenario_set) {}

 private:
  using Pools = std::vector<const AssetSlot*>;

  [[nodiscard]] Course start(const Portfolio& portfolio, const Request& request,
                             const Monitor& /*monitor*/) const override {
    const Study& study = scenario_set().study();
    Portfolio running = without_flexibility(study, portfolio);
    Pools pools;
    std::vector<homes::PoolState> states;
    for (const AssetSlot& slot : study.holdings) {
      const auto sizes = slot.sizes_in(portfolio);
      if (slot.households() == nullptr || sizes[0] == 0) continue;
      std::ranges::copy(sizes, &running[slot.first_size]);
      pools.push_back(&slot);
      states.emplace_back(*slot.households(), sizes, study.grid.step_hours());
    }
    std::vector<homes::Aggregator> aggregators;
    for (std::size_t s = 0; s < tenders_.courses; ++s)
      aggregators.emplace_back(study, tenders_, states, s);

    return [&, running, pools, aggregators](std::size_t window) mutable {
      Plan plan = open_plan(running, pools, window, request);
      const auto run_course = [&](std::size_t s) {
        aggregators[s].run(study.grid.windows()[window], plan);
      };
      tbb::task_group_context context(tbb::task_group_context::isolated);
      tbb::parallel_for(std::size_t{0}, aggregators.size(), run_course, tbb::simple_partitioner(),
                        context);
      settle(plan.window, plan.schedule);
      return result_of(std::move(plan), request);
    };
  }

  /// The sites bid their forecast, as in stage 1.
  [[nodiscard]] Plan open_plan(const Portfolio& portfolio, const Pools& pools, std::size_t window,
                               const Request& request) const {
    const Study& study = scenario_set().study();
    const StepRange steps = study.grid.windows()[window];
    Plan plan{.window = scenario_set().window(window, portfolio)};
    plan.schedule = Schedule(plan.window);
    plan.schedule.bid_mw = greedy::forecast_mw(scenario_set(), portfolio, window);
    for (std::size_t i = 0; i < pools.size(); ++i) {
      auto& crossing = plan.window.fleet.meters[i].crossing_mw =
          steps.of(pools[i]->households()->houses().crossing_kw);
      for (double& power : crossing) power *= mega_per_kilo * portfolio[pools[i]->first_size];
    }
    const ReserveMarket& market = study.market.reserve;
    for (const auto& tender : tenders_.tenders) {
      if (!request.reserve || pools.empty()) break;
      plan.schedule.reserve.push_back(empty_trade(
          plan.window,
          {.product = tender.product,
           .price_eur_per_mwh = steps.of(tender.bid_eur_per_mwh),
           .capacity_eur_per_mw_hour =
               steps.of(market.auctions.at(tender.product).value().capacity_eur_per_mw_hour),
           .penalty_eur_per_mwh = std::vector(steps.count, market.penalty_eur_per_mwh)}));
    }
    return plan;
  }

  homes::Tenders tenders_;
};

}  // namespace

std::unique_ptr<Strategy> make_self_consumption_strategy(const ScenarioSet& scenario_set) {
  return std::make_unique<SelfConsumptionStrategy>(scenario_set);
}

}  // namespace derfolio
