#include "derfolio/score/evaluation.hpp"

#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "derfolio/finance/returns.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {
namespace {

std::vector<double> by_window(std::span<const WindowResult> windows, auto amount_of) {
  std::vector<double> amounts;
  for (const WindowResult& window : windows) amounts.push_back(amount_of(window));
  return amounts;
}

/// What each window's objective adds to the operating result, where they have these values. Over
/// the years, the weights of any one portfolio give no other less than its own do.
std::vector<double> weights_in_result(const Study& study, std::span<const double> objectives_eur) {
  std::vector<double> weights;
  for (std::size_t w = 0; w < objectives_eur.size(); ++w) weights.push_back(study.per_year(w));
  if (study.horizon != Horizon::years) return weights;
  const auto tail = tail_weights(study, by_year(study, objectives_eur));
  for (std::size_t j = 0; const StudyYear& year : study.years) {
    std::ranges::fill(std::span(weights).subspan(year.windows.first, year.windows.count),
                      study.risk.blend(year.weight, tail[j++]) / year.length);
  }
  return weights;
}

void add_bounds(Evaluation& result, std::span<const WindowResult> windows, const Study& study,
                double opex) {
  const auto best = by_window(windows, [](const auto& one) { return one.bounds.value().best_eur; });
  const auto relaxed =
      by_window(windows, [](const auto& one) { return one.bounds.value().relaxed_eur; });
  const auto weights = weights_in_result(study, relaxed);
  result.slopes_eur.resize(windows.front().cut.slopes_eur.size());
  add_scaled(result.slopes_eur, -1, UnitCosts(study).opex_annual_eur);
  for (std::size_t w = 0; w < windows.size(); ++w) {
    add_scaled(result.slopes_eur, weights[w], windows[w].cut.slopes_eur);
    result.intercept_eur += weights[w] * windows[w].cut.intercept_eur;
  }
  result.operating_result_bound_eur =
      std::max(dot(weights_in_result(study, best), best) - opex, result.operating_result_eur);
  result.relaxed_result_eur = std::max(dot(weights, relaxed) - opex, result.operating_result_eur);
}

}  // namespace

double fitness_of(const Study& study, double operating_result_eur, double capex_annual_eur) {
  return study.search.objective != Objective::roi
             ? operating_result_eur - capex_annual_eur
             : return_on_investment(operating_result_eur, capex_annual_eur);
}

std::string fitness_unit(const Study& study) {
  return std::array{"1", "EUR/year", "EUR"}.at(static_cast<std::size_t>(study.search.objective));
}

double relaxed_fitness(const Study& study, const Evaluation& evaluation) {
  return fitness_of(study, evaluation,
                    evaluation.relaxed_result_eur.value_or(evaluation.operating_result_eur));
}

double fitness_of(const Study& study, const Evaluation& evaluation, double operating_result_eur) {
  if (study.search.objective == Objective::npv && evaluation.npv)
    return evaluation.npv->at(operating_result_eur);
  return fitness_of(study, operating_result_eur, evaluation.capex_annual_eur);
}

Evaluation with_bound_of(const Evaluation& earlier, Evaluation evaluation) {
  if (earlier.slopes_eur.empty() || !evaluation.infeasible.empty()) return evaluation;
  evaluation.slopes_eur = earlier.slopes_eur;
  evaluation.intercept_eur = earlier.intercept_eur;
  evaluation.relaxed_result_eur = earlier.relaxed_result_eur;
  return evaluation;
}

std::optional<double> Evaluation::worst_year_eur() const {
  if (by_year_eur.empty()) return {};
  return std::ranges::min(by_year_eur) - capex_annual_eur;
}

std::vector<double> by_year(const Study& study, std::span<const double> by_window) {
  std::vector<double> amounts;
  for (const StudyYear& year : study.years)
    amounts.push_back(sum(by_window.subspan(year.windows.first, year.windows.count)) / year.length);
  return amounts;
}

std::vector<double> tail_weights(const Study& study, std::span<const double> by_year_eur) {
  std::vector<double> weights;
  for (const StudyYear& year : study.years) weights.push_back(year.weight);
  return tail_weights(by_year_eur, weights, study.risk.alpha);
}

Evaluation score(const Study& study, const Portfolio& portfolio, StrategyKind strategy,
                 std::span<const WindowResult> windows) {
  for (const WindowResult& window : windows) {
    if (!window.unmet.empty())
      return {.portfolio = portfolio, .strategy = strategy, .infeasible = window.unmet};
  }
  const Costs costs(study, portfolio);
  const double opex = costs.opex_annual_eur;

  Evaluation result{.portfolio = portfolio,
                    .strategy = strategy,
                    .investment_eur = costs.investment_eur,
                    .capex_annual_eur = costs.capex_annual_eur};
  std::vector<double> totals(windows.front().profits_eur.size());
  double tails = 0;
  for (std::size_t w = 0; const WindowResult& window : windows) {
    const double per_year = study.per_year(w++);
    add_scaled(totals, per_year, window.profits_eur);
    tails += per_year * cvar(window.profits_eur, study.risk.alpha);
    result.surplus_mwh += per_year * window.surplus_mwh;
    result.shortfall_mwh += per_year * window.shortfall_mwh;
    result.fallback_windows += window.notes.fell_back ? 1 : 0;
    result.node_limit_windows += window.notes.hit_node_limit ? 1 : 0;
  }
  result.by_year_eur =
      by_year(study, by_window(windows, [](const auto& one) { return mean(one.profits_eur); }));
  for (double& profit : result.by_year_eur) profit -= opex;
  result.expected_profit_eur = mean(totals) - opex;
  result.cvar_window_eur = tails - opex;
  result.cvar_year_eur = cvar(totals, study.risk.alpha) - opex;
  result.cvar_eur =
      study.horizon == Horizon::window ? result.cvar_window_eur : result.cvar_year_eur;
  if (study.horizon == Horizon::years)
    result.cvar_eur = dot(tail_weights(study, result.by_year_eur), result.by_year_eur);
  result.operating_result_eur = study.risk.blend(result.expected_profit_eur, result.cvar_eur);
  result.roi_expected = return_on_investment(result.expected_profit_eur, result.capex_annual_eur);
  result.roi_cvar = return_on_investment(result.cvar_eur, result.capex_annual_eur);
  result.fitness = fitness_of(study, result.operating_result_eur, result.capex_annual_eur);
  if (study.horizon != Horizon::year && windows.front().bounds)
    add_bounds(result, windows, study, opex);
  result.households = household_figures_of(study, portfolio, windows);
  return result;
}

}  // namespace derfolio
