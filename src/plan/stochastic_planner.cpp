// Stage 2: one two-stage stochastic program per window.
#include <algorithm>
#include <cmath>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/delivery.hpp"
#include "derfolio/plan/planner.hpp"
#include "derfolio/solver/lagrangian.hpp"
#include "derfolio/solver/valuation.hpp"

namespace derfolio {
namespace {

/// Of a size's step: enough for an absent asset to be in a program, and too little to change it.
constexpr double trace_share = 1e-3;

/// Sold capacity may count on output that a fresh scenario lacks, and so leave a store no import to
/// recharge with. The store then takes the least that it needs from the room kept for the offers.
WindowSolution solve_beside_offers(Problem& problem, const SolverSettings& settings,
                                   const Monitor& monitor) {
  if (!problem.sold || problem.capacity.empty()) return solve(problem, settings, monitor);
  try {
    SolverSettings first_try = settings;
    first_try.explains_unmet = false;
    return solve(problem, first_try, monitor);
  } catch (const Unmet&) {
    problem.elastic = true;
  }
  WindowSolution solution = solve(problem, settings, monitor);
  solution.fell_back = true;
  return solution;
}

/// Solves a window's program, and turns its duals into a cut for the search.
class StochasticPlanner final : public Planner {
 public:
  explicit StochasticPlanner(const ScenarioSet& scenario_set)
      : scenario_set_(&scenario_set), on_cbc_(scenario_set.study().reason_for_cbc().has_value()) {}

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request, const Monitor& monitor) const override {
    Problem problem = scenario_set_->window(window, portfolio, request.what_if);
    if (!request.sold.empty()) problem.hold(request.sold[window]);
    const SolverSettings settings = request.solver.value_or(scenario_set_->study().solver);
    WindowSolution solution;
    Cut cut;
    if (request.slopes && on_cbc_) {
      cut = solve_with_cut_on_cbc(portfolio, window, problem, settings, monitor, solution);
    } else {
      solution = solve_beside_offers(problem, settings, monitor);
      if (request.slopes)
        cut = cut_at(portfolio, window, problem, std::move(solution.shadow_prices), monitor);
    }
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
  /// The Lagrangian is linear in the ranged sizes, so a small step in each gives its slope.
  [[nodiscard]] Cut solve_with_cut_on_cbc(const Portfolio& portfolio, std::size_t window,
                                          const Problem& problem, const SolverSettings& settings,
                                          const Monitor& monitor, WindowSolution& solution) const {
    const auto& sizes = scenario_set_->study().sizes;
    Portfolio nudged = portfolio;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      if (sizes[i].ranged() && nudged[i] == 0) nudged[i] = trace_share * sizes[i].values.step;
    }
    const bool is_one_solve = nudged == portfolio && settings.effort == Effort::relaxed;
    if (!is_one_solve) solution = solve(problem, settings, monitor);
    bool elastic = false;
    const auto problem_at = [&](const Portfolio& other) {
      Problem changed = scenario_set_->window(window, other);
      changed.elastic = elastic;
      return changed;
    };
    const Lagrangian lagrangian = [&] {
      try {
        return Lagrangian(problem_at(nudged), monitor);
      } catch (const Unmet&) {
        if (nudged == portfolio) throw;
      }
      // Only the trace of an absent asset cannot be supplied. An elastic problem bounds it too.
      elastic = true;
      return Lagrangian(problem_at(nudged), monitor);
    }();
    if (is_one_solve) solution = lagrangian.relaxation();

    Cut cut{std::vector<double>(sizes.size()), lagrangian.relaxation().bound_eur};
    const double here_eur = lagrangian.bound_eur(problem_at(nudged));
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      if (!sizes[i].ranged()) continue;
      const double step = trace_share * sizes[i].values.step;
      Portfolio larger = nudged;
      larger[i] += step;
      cut.slopes_eur[i] = (lagrangian.bound_eur(problem_at(larger)) - here_eur) / step;
    }
    cut.intercept_eur -= dot(cut.slopes_eur, nudged);
    solution.relaxed_bound_eur = cut.intercept_eur + dot(cut.slopes_eur, portfolio);
    return cut;
  }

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
  bool on_cbc_;
};

}  // namespace

std::unique_ptr<Planner> make_stochastic_planner(const ScenarioSet& scenario_set) {
  return std::make_unique<StochasticPlanner>(scenario_set);
}

}  // namespace derfolio
