// Stage 2: one two-stage stochastic program per window.
#include <algorithm>
#include <cmath>
#include <utility>

#include "derfolio/market/delivery.hpp"
#include "derfolio/plan/planner.hpp"
#include "derfolio/solver/valuation.hpp"

namespace derfolio {
namespace {

/// Sold capacity may count on output that a fresh scenario lacks, and so leave a store no import to
/// recharge with. The store then takes the least that it needs from the room kept for the offers.
WindowSolution solve_beside_offers(Problem& problem, const SolverSettings& settings,
                                   const Monitor& monitor) {
  try {
    return solve(problem, settings, monitor);
  } catch (const Unmet&) {
    if (!problem.sold || problem.capacity.empty()) throw;
  }
  problem.elastic = true;
  WindowSolution solution = solve(problem, settings, monitor);
  solution.fell_back = true;
  return solution;
}

/// Solves a window's program, and turns its duals into a cut for the search.
class StochasticPlanner final : public Planner {
 public:
  explicit StochasticPlanner(const ScenarioSet& scenario_set) : scenario_set_(&scenario_set) {}

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request, const Monitor& monitor) const override {
    Problem problem = scenario_set_->window(window, portfolio, request.what_if);
    if (!request.sold.empty()) problem.hold(request.sold[window]);
    WindowSolution solution = solve_beside_offers(
        problem, request.solver.value_or(scenario_set_->study().solver), monitor);
    Cut cut = request.slopes
                  ? cut_at(portfolio, window, problem, std::move(solution.shadow_prices), monitor)
                  : Cut();
    check_delivery(problem, solution.schedule);
    WindowResult result =
        result_of({std::move(problem), std::move(solution.schedule)}, request.detail());
    if (std::isfinite(solution.bound_eur))
      result.bounds = {.relaxed_eur = solution.relaxed_bound_eur, .best_eur = solution.bound_eur};
    result.cut = std::move(cut);
    result.notes = {.fell_back = solution.fell_back, .hit_node_limit = solution.hit_node_limit};
    return result;
  }

 private:
  [[nodiscard]] Cut cut_at(const Portfolio& portfolio, std::size_t window, const Problem& problem,
                           ShadowPrices duals, const Monitor& monitor) const {
    const Portfolio nudged = with_limited_stores(portfolio);
    std::optional<Problem> beside;
    if (nudged != portfolio) {
      const SolverSettings settings{.engine = scenario_set_->study().solver.engine,
                                    .effort = Effort::relaxed};
      duals = solve(beside.emplace(scenario_set_->window(window, nudged)), settings, monitor)
                  .shadow_prices;
    }
    const Valuation valuation(beside ? *beside : problem, std::move(duals));
    return {slopes(valuation, portfolio, window), valuation.limit_value_eur()};
  }

  /// A store that offers capacity or counts cycles is priced by its own duals. So where it is
  /// absent, the cut comes from a portfolio with a trace of it.
  [[nodiscard]] Portfolio with_limited_stores(Portfolio portfolio) const {
    const Study& study = scenario_set_->study();
    for (const AssetSlot& slot : study.holdings) {
      const auto needs = slot.asset->needs();
      if (!study.market.takes_capacity_of(slot.asset->name()) &&
          std::ranges::count(needs, Feature::cycle_limit, &Requirement::feature) == 0)
        continue;
      for (std::size_t i = slot.first_size; i < slot.first_size + slot.asset->sizes().size(); ++i) {
        if (portfolio[i] == 0) portfolio[i] = 2e-4 * study.sizes[i].values.max;
      }
    }
    return portfolio;
  }

  [[nodiscard]] std::vector<double> slopes(const Valuation& valuation, const Portfolio& portfolio,
                                           std::size_t window) const {
    const auto& holdings = scenario_set_->study().holdings;
    std::vector<double> result;
    for (std::size_t h = 0; h < holdings.size(); ++h) {
      const Asset& asset = *holdings[h].asset;
      const WindowContext context = scenario_set_->context(window, h);
      const auto alone = [&](std::span<const double> sizes) {
        Devices fleet(context.steps.count, context.prices.scenarios());
        asset.add_to(fleet, context, sizes);
        return fleet;
      };
      // The plane touches at the portfolio's proportions. The nudge gives some to an absent asset.
      const std::size_t count = asset.sizes().size();
      std::vector<double> sizes(count);
      for (std::size_t i = 0; i < count; ++i) {
        sizes[i] = holdings[h].sizes_in(portfolio)[i] + 1e-7 * (asset.sizes()[i].values.max + 1e-3);
      }
      const Devices reference = holdings[h].site() != nullptr ? Devices() : alone(sizes);
      for (std::size_t i = 0; i < count; ++i) {
        std::ranges::fill(sizes, 0);
        sizes[i] = 1;
        result.push_back(valuation.value_eur(alone(sizes), reference));
      }
    }
    return result;
  }

  const ScenarioSet* scenario_set_;
};

}  // namespace

std::unique_ptr<Planner> make_stochastic_planner(const ScenarioSet& scenario_set) {
  return std::make_unique<StochasticPlanner>(scenario_set);
}

}  // namespace derfolio
