// Stage 1: bid the sites' forecasts, and settle what remains of their errors once they are netted.
#include <algorithm>
#include <utility>

#include "core/eigen.hpp"
#include "derfolio/model/congestion.hpp"
#include "derfolio/plan/planner.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

/// Adds up the sites' tables directly, since screening thousands of them is bound by memory.
class ForecastPlanner final : public Planner {
 public:
  explicit ForecastPlanner(const ScenarioSet& scenario_set) : scenario_set_(&scenario_set) {
    const Study& study = scenario_set.study();
    for (std::size_t i = 0, source = 0; i < study.holdings.size(); ++i) {
      if (study.holdings[i].asset->weather() != nullptr) ++source;
      const Site* site = study.holdings[i].site();
      if (site == nullptr) continue;
      Candidate candidate{.size = study.holdings[i].first_size,
                          .forecast = site->source().forecast,
                          .output = &scenario_set.scenarios()[source]};
      for (std::size_t w = 0; w < study.grid.windows().size(); ++w) {
        candidate.margins.push_back(site->margins_eur_per_mw(scenario_set.context(w, i)));
      }
      sites_.push_back(std::move(candidate));
    }
  }

  [[nodiscard]] std::size_t portfolios_per_pass() const override { return 16; }

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request,
                                 const Monitor& /*monitor*/) const override {
    const StepRange steps = scenario_set_->study().grid.windows()[window];
    const Prices& prices = scenario_set_->prices(window);
    WindowResult result{.profits_eur = std::vector<double>(prices.scenarios())};
    std::vector<double> bids(steps.count);
    Matrix output(steps.count, prices.scenarios());
    for (const Candidate& site : sites_) {
      const double size_mw = portfolio[site.size];
      if (size_mw == 0) continue;
      as_vector(bids) += size_mw * as_vector(site.forecast.subspan(steps.first, steps.count));
      as_vector(output.values()) += size_mw * as_vector(site.output->row(steps.first, steps.count));
      as_vector(result.profits_eur) += size_mw * as_vector(site.margins[window]);
    }

    if (const auto& limit = scenario_set_->study().market.grid_limit) {
      for (double& bid : bids) bid = std::min(bid, limit->export_mw);
      return result_of(plan(portfolio, window, bids), request.detail());
    }

    const double dt = prices.step_hours;
    const double mean_hours = dt / static_cast<double>(prices.scenarios());
    for (std::size_t t = 0; t < steps.count; ++t) {
      const auto deviation = as_vector(output.row(t)).array() - bids[t];
      const auto surplus = deviation.max(0);
      const auto shortfall = (-deviation).max(0);
      as_vector(result.profits_eur).array() +=
          dt * (as_vector(prices.day_ahead.row(t)).array() * bids[t] +
                as_vector(prices.surplus.row(t)).array() * surplus -
                as_vector(prices.shortfall.row(t)).array() * shortfall);
      result.surplus_mwh += mean_hours * surplus.sum();
      result.shortfall_mwh += mean_hours * shortfall.sum();
    }
    if (request.plan || request.accounts) {
      WindowResult full = result_of(plan(portfolio, window, bids), request.detail());
      result.plan = std::move(full.plan);
      result.accounts = std::move(full.accounts);
    }
    result.position.bids_mw = std::move(bids);
    return result;
  }

 private:
  /// A site that a portfolio may hold.
  struct Candidate {
    std::size_t size;  ///< Its position in a portfolio.
    std::span<const double> forecast;
    const Matrix* output;
    std::vector<std::vector<double>> margins = {};  ///< Per MW, by window and scenario.
  };

  [[nodiscard]] Plan plan(const Portfolio& portfolio, std::size_t window,
                          std::vector<double> bids) const {
    Problem program = scenario_set_->window(
        window, without_flexibility(scenario_set_->study(), portfolio), {.capacity = false});
    Schedule schedule(program);
    schedule.bid_mw = std::move(bids);
    settle(program, schedule);
    keep_grid_limit(program, schedule);
    return {std::move(program), std::move(schedule)};
  }

  const ScenarioSet* scenario_set_;
  std::vector<Candidate> sites_;
};

}  // namespace

std::unique_ptr<Planner> make_forecast_planner(const ScenarioSet& scenario_set) {
  return std::make_unique<ForecastPlanner>(scenario_set);
}

}  // namespace derfolio
