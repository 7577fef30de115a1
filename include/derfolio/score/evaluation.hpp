#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>

#include "derfolio/plan/planner.hpp"
#include "derfolio/score/households.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// A portfolio's NPV as a function of its operating result, near the one that it has.
struct NpvLine {
  double intercept_eur = 0;
  double per_eur = 0;

  [[nodiscard]] double at(double operating_result_eur) const {
    return intercept_eur + per_eur * operating_result_eur;
  }
  bool operator==(const NpvLine&) const = default;
};

/// The score of a portfolio. Money and energy are per year; docs/model.md defines each figure.
struct Evaluation {
  Portfolio portfolio;
  StrategyKind strategy = StrategyKind::forecast;
  double investment_eur = 0;
  double capex_annual_eur = 0;
  double expected_profit_eur = 0;
  double cvar_eur = 0;
  double cvar_window_eur = 0;
  double cvar_year_eur = 0;
  double operating_result_eur = 0;
  double roi_expected = 0;
  double roi_cvar = 0;
  double fitness = 0;
  double surplus_mwh = 0;
  double shortfall_mwh = 0;
  std::optional<double> operating_result_bound_eur;
  std::optional<double> relaxed_result_eur;  ///< The relaxation's own bound.
  /// By size, if asked for. Their product with any portfolio lies above its operating result.
  std::vector<double> slopes_eur;
  std::size_t fallback_windows = 0;
  std::size_t node_limit_windows = 0;
  std::vector<HouseholdFigures> households = {};  ///< By household pool.
  double intercept_eur = 0;     ///< What the plane of the slopes adds to that product.
  std::string infeasible = {};  ///< Why it has no schedule, if that is so. It then has no figures.
  std::vector<double> by_year_eur = {};  ///< The expected profit in each of `Study::years`.
  std::optional<NpvLine> npv = {};       ///< Only if the study ranks by it.
  bool relaxed = false;  ///< A search has left it unrounded, so its figures are a little too good.

  /// The operating result less the annual capex.
  [[nodiscard]] double profit_eur() const { return operating_result_eur - capex_annual_eur; }

  /// The expected profit of its worst year, less the annual capex. Empty without several years.
  [[nodiscard]] std::optional<double> worst_year_eur() const;
  /// That of its operating result.
  [[nodiscard]] std::optional<double> npv_eur() const {
    return npv ? std::optional(npv->at(operating_result_eur)) : std::nullopt;
  }

  bool operator==(const Evaluation&) const = default;
};

/// A number that every evaluation has, under its name in JSON, HDF5 and CSV.
struct Figure {
  const char* name;
  const char* unit;
  double Evaluation::*value;
};

inline constexpr std::array figures{
    Figure{"investment_eur", "EUR", &Evaluation::investment_eur},
    Figure{"capex_annual_eur", "EUR/year", &Evaluation::capex_annual_eur},
    Figure{"expected_profit_eur", "EUR/year", &Evaluation::expected_profit_eur},
    Figure{"cvar_eur", "EUR/year", &Evaluation::cvar_eur},
    Figure{"cvar_window_eur", "EUR/year", &Evaluation::cvar_window_eur},
    Figure{"cvar_year_eur", "EUR/year", &Evaluation::cvar_year_eur},
    Figure{"operating_result_eur", "EUR/year", &Evaluation::operating_result_eur},
    Figure{"roi_expected", "1", &Evaluation::roi_expected},
    Figure{"roi_cvar", "1", &Evaluation::roi_cvar},
    Figure{"fitness", "1", &Evaluation::fitness},
    Figure{"surplus_mwh", "MWh/year", &Evaluation::surplus_mwh},
    Figure{"shortfall_mwh", "MWh/year", &Evaluation::shortfall_mwh},
};

/// `1` for a share.
std::string fitness_unit(const Study& study);

/// The RoI or the profit, as the study asks, of a portfolio with this operating result and capex.
double fitness_of(const Study& study, double operating_result_eur, double capex_annual_eur);

/// The fitness that a portfolio would have with another operating result.
double fitness_of(const Study& study, const Evaluation& evaluation, double operating_result_eur);

/// For each of the study's years, the amount per year that its windows add up to.
std::vector<double> by_year(const Study& study, std::span<const double> by_window);
/// What each year weighs in the CVaR over the years.
std::vector<double> tail_weights(const Study& study, std::span<const double> by_year_eur);

/// The fitness of the relaxation; the fitness itself where there is none.
double relaxed_fitness(const Study& study, const Evaluation& evaluation);

/// A portfolio's new score, with the cut and the relaxation of its earlier one, if that has a cut.
Evaluation with_bound_of(const Evaluation& earlier, Evaluation evaluation);

/// Adds up the windows in their order, so the sums do not depend on the threads. It leaves the
/// NPV open, which `Evaluator::score` adds.
Evaluation score(const Study& study, const Portfolio& portfolio, StrategyKind strategy,
                 std::span<const WindowResult> windows);

}  // namespace derfolio
