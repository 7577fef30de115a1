#pragma once

#include <optional>
#include <span>
#include <vector>

#include <map>
#include <string>
#include "derfolio/finance/project.hpp"
#include "derfolio/score/evaluation.hpp"
#include "derfolio/score/operating_year.hpp"
#include "derfolio/score/validation.hpp"

namespace derfolio {

/// The NPVs of lifetimes whose years are drawn from those of the study.
struct NpvDistribution {
  double p10_eur = 0;
  double p50_eur = 0;
  double p90_eur = 0;
  double chance_of_loss = 0;
  std::size_t years = 0;                   ///< How many different years all this rests on.
  std::vector<double> quantiles_eur = {};  ///< Evenly spaced, for a histogram.
};

/// An investment over the project's years, with the expected profit in each.
struct BusinessCase {
  CashFlows flows;
  double npv_eur = 0;
  InternalRate irr;
  std::optional<double> payback_years;
  std::optional<Interval> npv_validated_eur;
  std::optional<InternalRate> equity_irr = {};  ///< Only with debt.
  /// The investment at which the NPV is zero, if all purchases cost more or less alike.
  std::optional<double> break_even_investment_eur = {};
  std::optional<NpvDistribution> distribution = {};  ///< Only with several years.
  /// By battery: all that it costs per MWh that it delivers, before tax and at the first year's
  /// prices.
  std::map<std::string, double> lcos_eur_per_mwh = {};
};

/// The business cases of a portfolio, on one estimate of its profit.
struct Appraisal {
  std::vector<double>
      life_years;  ///< By size: the calendar life, unless cycles or fade end it sooner.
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

/// The same for one asset that delivers so much a year. Its calendar life does not limit this.
double life_by_use(const AssetSlot& slot, const Portfolio& portfolio, double discharged_mwh);

/// What a portfolio has beyond `base`.
std::vector<Purchase> purchases_of(const Study& study, const Portfolio& portfolio,
                                   const Portfolio& base, std::span<const double> lives);
/// With one profit for each of the project's years.
double npv_of(const Study& study, std::span<const Purchase> purchases,
              std::span<const double> profits_eur);
BusinessCase business_case(const Study& study, std::span<const Purchase> purchases,
                           std::span<const double> profits_eur);
/// By size: what one unit takes from the NPV over its calendar lives, before tax.
std::vector<double> present_unit_costs(const Study& study);

// The rest repeats one profit in every year. `Appraiser` also follows trends, fade and wear.

Appraisal appraise(const Study& study, std::vector<double> lives, const Figures& portfolio,
                   const Figures& baseline);

/// What a portfolio has beyond `base`, on a yearly gain.
BusinessCase business_case(const Study& study, const Portfolio& portfolio, const Portfolio& base,
                           std::span<const double> lives, double gain_eur);

/// On what a portfolio and its sites alone have earned in their backtests.
Appraisal appraise(const Study& study, const Portfolio& portfolio, const OperatingYear& earned,
                   const OperatingYear& by_sites);

}  // namespace derfolio
