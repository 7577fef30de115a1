#pragma once

#include <optional>
#include <vector>

#include "derfolio/score/appraisal.hpp"
#include "derfolio/score/breakdown.hpp"
#include "derfolio/score/projection.hpp"

namespace derfolio {

/// A portfolio, with its year in the plan and on the best evidence that there is.
struct Evidence {
  Portfolio portfolio;
  OperatingYear planned;
  OperatingYear earned;
};

/// What is appraised: that which one portfolio has beyond another.
struct Investment {
  Evidence own;
  Evidence base;

  /// A whole portfolio.
  static Investment in(Evidence own);
  [[nodiscard]] double gain_eur() const { return own.earned.profit_eur - base.earned.profit_eur; }
};

/// The figures of one of the study's years.
struct YearResult {
  Date start;
  double expected_profit_eur = 0;
  double gain_eur = 0;  ///< In the plan.
  std::optional<double> backtest_profit_eur = {};
  std::optional<double> backtest_gain_eur = {};
};

/// Empty unless the study has several years.
std::vector<YearResult> year_results(const Study& study, const Investment& investment,
                                     bool backtested);

/// Makes business cases whose later years follow the trends and the fade. The evaluator and the
/// monitor must outlive it.
class Appraiser {
 public:
  Appraiser(const Evaluator& evaluator, Monitor& monitor) : replanner_(evaluator, monitor) {}

  [[nodiscard]] const Study& study() const { return replanner_.study(); }
  BusinessCase business_case(const Investment& investment);
  /// `terms` is the study, or a copy with other costs, rates, trends or fade. `gain_eur` stands in
  /// for the yearly gain that was earned.
  double npv_eur(const Study& terms, const Investment& investment, double gain_eur);
  NpvLine npv_line(const Portfolio& portfolio, const OperatingYear& planned,
                   double operating_result_eur);
  /// By size.
  std::vector<double> life_years(const Evidence& evidence);
  /// The planned gain in each of the project's years, by market and cost.
  Breakdown later_years(const Investment& investment);

 private:
  Replanner replanner_;
};

/// By how much the NPV moves if each cost, price level and rate is lower or higher, the largest
/// effect first.
Breakdown sensitivity_of(Appraiser& appraiser, const Investment& investment);

}  // namespace derfolio
