#pragma once

#include <optional>
#include <span>
#include <vector>

#include "derfolio/finance/project.hpp"
#include "derfolio/score/evaluation.hpp"
#include "derfolio/score/operating_year.hpp"
#include "derfolio/score/validation.hpp"

namespace derfolio {

/// An investment over the project's years, with the expected profit in each.
struct BusinessCase {
  CashFlows flows;
  double npv_eur = 0;
  InternalRate irr;
  std::optional<double> payback_years;
  std::optional<Interval> npv_validated_eur;
};

/// The business cases of a portfolio, on one estimate of its profit.
struct Appraisal {
  std::vector<double>
      life_years;  ///< By size: the calendar life, or the cycle life if that is shorter.
  BusinessCase portfolio;
  BusinessCase flexibility;  ///< What the portfolio has beyond its sites.
};

/// A portfolio's figures, in sample and perhaps validated.
struct Figures {
  const Evaluation& evaluation;
  const std::optional<Validation>& validation;
};

/// By size, how long each asset lasts at the throughput that its windows schedule.
std::vector<double> life_years(const Study& study, const Portfolio& portfolio,
                               std::span<const WindowResult> windows);

Appraisal appraise(const Study& study, std::vector<double> lives, const Figures& portfolio,
                   const Figures& baseline);

/// What a portfolio has beyond `base`, on a yearly gain.
BusinessCase business_case(const Study& study, const Portfolio& portfolio, const Portfolio& base,
                           std::span<const double> lives, double gain_eur);

/// On what a portfolio and its sites alone have earned in their backtests.
Appraisal appraise(const Study& study, const Portfolio& portfolio, const OperatingYear& earned,
                   const OperatingYear& by_sites);

}  // namespace derfolio
