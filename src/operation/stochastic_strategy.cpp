// Stage 2: one two-stage stochastic program per window.
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

class StochasticStrategy final : public Strategy {
 public:
  explicit StochasticStrategy(const Marketplace& marketplace) : marketplace_(&marketplace) {}

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request, const Monitor& monitor) const override {
    Window program = marketplace_->window(window, portfolio);
    WindowSolution solution =
        solve(program, request.solver.value_or(marketplace_->study().solver), monitor);

    const double mean_hours = program.prices.step_hours / static_cast<double>(program.scenarios());
    WindowResult result{
        .profits_eur = profits(program, solution.schedule),
        .surplus_mwh = mean_hours * sum(solution.schedule.surplus_mw.values()),
        .shortfall_mwh = mean_hours * sum(solution.schedule.shortfall_mw.values()),
        .bounds = {{.relaxed_eur = solution.relaxed_bound_eur, .best_eur = solution.bound_eur}},
        .fell_back = solution.fell_back,
        .hit_node_limit = solution.hit_node_limit};
    if (request.plan) result.plan = {std::move(program), std::move(solution.schedule)};
    return result;
  }

 private:
  const Marketplace* marketplace_;
};

}  // namespace

std::unique_ptr<Strategy> make_stochastic_strategy(const Marketplace& marketplace) {
  return std::make_unique<StochasticStrategy>(marketplace);
}

}  // namespace derfolio
