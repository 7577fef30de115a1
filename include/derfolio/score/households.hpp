#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/market/window_result.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// What the sides of a household pool get. docs/households.md defines each figure.
struct HouseholdFigures {
  double investment_eur = 0;
  double gain_eur = 0;
  double npv_eur = 0;
  double npv_standard_error_eur = 0;
  double life_years = 0;
  double bill_eur = 0;
  double bill_pv_only_eur = 0;
  double self_consumption = 0;
  double self_consumption_pv_only = 0;
  double self_sufficiency = 0;
  double self_sufficiency_pv_only = 0;
  double reserve_kwh = 0;
  double loss_of_regulation = 0;
  double aggregator_eur = 0;
  double grid_feed_in_kwh = 0;

  bool operator==(const HouseholdFigures&) const = default;
};

/// One of those figures, with its name in results and its label for people.
struct HouseholdFigure {
  const char* name;
  const char* label;
  const char* unit;
  double HouseholdFigures::*value;
};

inline constexpr auto household_figures = [] {
  using Of = HouseholdFigures;
  return std::to_array<HouseholdFigure>({
      {"investment_eur", "Investment of a house", "EUR", &Of::investment_eur},
      {"gain_eur", "Its gain against PV only", "EUR/year", &Of::gain_eur},
      {"npv_eur", "Its NPV", "EUR", &Of::npv_eur},
      {"npv_standard_error_eur", "The NPV's standard error", "EUR", &Of::npv_standard_error_eur},
      {"life_years", "Battery life", "years", &Of::life_years},
      {"bill_eur", "Bill", "EUR/year", &Of::bill_eur},
      {"bill_pv_only_eur", "Bill with PV only", "EUR/year", &Of::bill_pv_only_eur},
      {"self_consumption", "Self-consumption", "1", &Of::self_consumption},
      {"self_consumption_pv_only", "Self-consumption with PV only", "1",
       &Of::self_consumption_pv_only},
      {"self_sufficiency", "Self-sufficiency", "1", &Of::self_sufficiency},
      {"self_sufficiency_pv_only", "Self-sufficiency with PV only", "1",
       &Of::self_sufficiency_pv_only},
      {"reserve_kwh", "Reserve energy of a house", "kWh/year", &Of::reserve_kwh},
      {"loss_of_regulation", "Loss of regulation", "1", &Of::loss_of_regulation},
      {"aggregator_eur", "Aggregator's profit from all houses", "EUR/year", &Of::aggregator_eur},
      {"grid_feed_in_kwh", "Grid energy that a house feeds in", "kWh/year", &Of::grid_feed_in_kwh},
  });
}();

/// One for each of the study's household pools. All are 0 for a pool without houses.
std::vector<HouseholdFigures> household_figures_of(const Study& study, const Portfolio& portfolio,
                                                   std::span<const WindowResult> windows);

/// The names of the study's household pools.
std::vector<std::string> household_names(const Study& study);

}  // namespace derfolio
