// Stage 2: one two-stage stochastic program per window.
#include <algorithm>
#include <utility>

#include "derfolio/solver/valuation.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

class StochasticStrategy final : public Strategy {
 public:
  explicit StochasticStrategy(const ScenarioSet& scenario_set) : scenario_set_(&scenario_set) {}

  [[nodiscard]] bool has_bounds() const override {
    return !scenario_set_->study().reason_for_cbc();
  }

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request, const Monitor& monitor) const override {
    const Study& study = scenario_set_->study();
    Problem program = program_of(*scenario_set_, portfolio, window, request);
    WindowSolution solution = solve(program, request.solver.value_or(study.solver), monitor);

    std::vector<double> slopes_eur;
    double intercept_eur = 0;
    if (request.slopes) {
      const Valuation valuation(program, std::move(solution.shadow_prices));
      slopes_eur = slopes(valuation, portfolio, window);
      intercept_eur = valuation.limit_value_eur();
    }
    WindowResult result = result_of(std::move(program), std::move(solution), request);
    result.slopes_eur = std::move(slopes_eur);
    result.intercept_eur = intercept_eur;
    return result;
  }

  [[nodiscard]] std::optional<Problem> bidding_program(const Portfolio& portfolio,
                                                       std::size_t window) const override {
    return scenario_set_->window(window, portfolio);
  }

 private:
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

std::unique_ptr<Strategy> make_stochastic_strategy(const ScenarioSet& scenario_set) {
  return std::make_unique<StochasticStrategy>(scenario_set);
}

}  // namespace derfolio
