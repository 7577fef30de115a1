#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include <tuple>
#include "derfolio/score/evaluator.hpp"
#include "derfolio/score/operating_year.hpp"

namespace derfolio {

/// What a later year has of the study's prices, and of its assets.
struct Outlook {
  std::vector<double> factors;  ///< By trend.
  std::vector<double> health;   ///< By asset: the share of its nameplate that is left.

  bool operator==(const Outlook&) const = default;
  bool operator<(const Outlook& other) const {
    return std::tie(factors, health) < std::tie(other.factors, other.health);
  }
};

/// What a portfolio is planned to earn in one year of the project, at the first year's prices.
struct ProjectYear {
  double profit_eur = 0;
  std::vector<double> by_year_eur;  ///< If it turns out like each of the study's years.
  std::map<std::string, double> discharged_mwh;
  std::map<std::string, double> lines;  ///< The means of its statement.

  void add(double weight, const ProjectYear& other);
};

ProjectYear project_year_of(const OperatingYear& year);

/// Plans portfolios anew under other outlooks, and remembers each run. The evaluator and the
/// monitor must outlive it.
class Replanner {
 public:
  Replanner(const Evaluator& evaluator, Monitor& monitor)
      : evaluator_(&evaluator), monitor_(&monitor) {}

  [[nodiscard]] const Study& study() const { return evaluator_->study(); }
  /// `planned` is its year under the study's own outlook.
  const ProjectYear& run(const Portfolio& portfolio, const OperatingYear& planned,
                         const Outlook& outlook);

 private:
  const Evaluator* evaluator_;
  Monitor* monitor_;
  std::map<std::pair<Portfolio, Outlook>, ProjectYear> runs_;
};

/// A portfolio over the project's years.
struct Projection {
  std::vector<ProjectYear> years;
  std::vector<Outlook> outlooks;   ///< By year, at its start.
  std::vector<double> life_years;  ///< By size.
};

/// Plans a few support years anew, and interpolates the others. `terms` gives the trends, the fade
/// and the lives. Stores cycle as much more or less than planned as they do in `earned`.
Projection project(const Study& terms, Replanner& replanner, const Portfolio& portfolio,
                   const OperatingYear& planned, const OperatingYear& earned);

}  // namespace derfolio
