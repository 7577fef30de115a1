#include "derfolio/score/evaluation.hpp"

#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "derfolio/finance/returns.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

void add_bounds(Evaluation& result, std::span<const WindowResult> windows, const Study& study,
                double opex) {
  const double per_year = 1 / study.grid.years();
  double best = -opex;
  double relaxed = best;
  result.slopes_eur.resize(windows.front().cut.slopes_eur.size());
  add_scaled(result.slopes_eur, -1, UnitCosts(study).opex_annual_eur);
  for (const WindowResult& window : windows) {
    best += per_year * window.bounds.value().best_eur;
    relaxed += per_year * window.bounds.value().relaxed_eur;
    add_scaled(result.slopes_eur, per_year, window.cut.slopes_eur);
    result.intercept_eur += per_year * window.cut.intercept_eur;
  }
  result.operating_result_bound_eur = std::max(best, result.operating_result_eur);
  result.relaxed_result_eur = std::max(relaxed, result.operating_result_eur);
}

}  // namespace

double fitness_of(const Study& study, double operating_result_eur, double capex_annual_eur) {
  return study.search.objective == Objective::profit
             ? operating_result_eur - capex_annual_eur
             : return_on_investment(operating_result_eur, capex_annual_eur);
}

double relaxed_fitness(const Study& study, const Evaluation& evaluation) {
  return fitness_of(study, evaluation.relaxed_result_eur.value_or(evaluation.operating_result_eur),
                    evaluation.capex_annual_eur);
}

Evaluation score(const Study& study, const Portfolio& portfolio, StrategyKind strategy,
                 std::span<const WindowResult> windows) {
  for (const WindowResult& window : windows) {
    if (!window.unmet.empty())
      return {.portfolio = portfolio, .strategy = strategy, .infeasible = window.unmet};
  }
  const Costs costs(study, portfolio);
  const double per_year = 1 / study.grid.years();
  const double opex = costs.opex_annual_eur;

  Evaluation result{.portfolio = portfolio,
                    .strategy = strategy,
                    .investment_eur = costs.investment_eur,
                    .capex_annual_eur = costs.capex_annual_eur};
  std::vector<double> totals(windows.front().profits_eur.size());
  double tails = 0;
  for (const WindowResult& window : windows) {
    add_scaled(totals, 1, window.profits_eur);
    tails += cvar(window.profits_eur, study.risk.alpha);
    result.surplus_mwh += per_year * window.surplus_mwh;
    result.shortfall_mwh += per_year * window.shortfall_mwh;
    result.fallback_windows += window.notes.fell_back ? 1 : 0;
    result.node_limit_windows += window.notes.hit_node_limit ? 1 : 0;
  }
  const bool by_window = study.horizon == Horizon::window;
  result.expected_profit_eur = per_year * mean(totals) - opex;
  result.cvar_window_eur = per_year * tails - opex;
  result.cvar_year_eur = per_year * cvar(totals, study.risk.alpha) - opex;
  result.cvar_eur = by_window ? result.cvar_window_eur : result.cvar_year_eur;
  result.operating_result_eur = study.risk.blend(result.expected_profit_eur, result.cvar_eur);
  result.roi_expected = return_on_investment(result.expected_profit_eur, result.capex_annual_eur);
  result.roi_cvar = return_on_investment(result.cvar_eur, result.capex_annual_eur);
  result.fitness = fitness_of(study, result.operating_result_eur, result.capex_annual_eur);
  if (by_window && windows.front().bounds) add_bounds(result, windows, study, opex);
  result.households = household_figures_of(study, portfolio, windows);
  return result;
}

}  // namespace derfolio
