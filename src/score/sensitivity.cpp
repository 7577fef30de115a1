#include <algorithm>
#include <cmath>
#include <functional>

#include "derfolio/score/appraiser.hpp"

namespace derfolio {
namespace {

/// One input, and how far it is moved each way.
struct Variation {
  std::string name;
  double step;
  std::function<void(Study&, double)> apply;  ///< Takes the step, or its negative.
};

constexpr double usual_share = 0.2;

void add_asset_variations(const Study& study, std::size_t h, std::vector<Variation>& variations) {
  const AssetSlot& slot = study.holdings[h];
  const std::string& name = slot.asset->name();
  const auto of_sizes = [&](const char* key, double Size::*value) {
    variations.push_back(
        {name + "." + key, usual_share, [&slot, value](Study& terms, double share) {
           for (Size& size :
                std::span(terms.sizes).subspan(slot.first_size, slot.asset->sizes().size()))
             size.*value *= 1 + share;
         }});
  };
  of_sizes("capex", &Size::investment_eur);
  of_sizes("opex", &Size::opex_eur_per_year);
  of_sizes("lifetime_years", &Size::lifetime_years);
  if (!slot.fade.any()) return;
  variations.push_back({name + ".fade", usual_share, [h](Study& terms, double share) {
                          terms.holdings[h].fade.per_year *= 1 + share;
                          terms.holdings[h].fade.per_cycle *= 1 + share;
                        }});
}

std::vector<Variation> variations_of(const Study& study, const Portfolio& portfolio) {
  std::vector<Variation> variations{
      {"interest_rate (points)", 0.02,
       [](Study& terms, double step) { terms.interest_rate += step; }},
      {"inflation (points)", 0.01,
       [](Study& terms, double step) { terms.finance.inflation += step; }}};
  if (const double rate = study.finance.tax_rate; rate > 0) {
    variations.push_back({"tax_rate (points)", std::min({0.05, rate, 1 - rate}),
                          [](Study& terms, double step) { terms.finance.tax_rate += step; }});
  }
  bool burns_fuel = false;
  for (std::size_t h = 0; h < study.holdings.size(); ++h) {
    const AssetSlot& slot = study.holdings[h];
    if (portfolio[slot.first_size] == 0) continue;
    burns_fuel = burns_fuel || slot.asset->type() == "chp" || slot.asset->type() == "dispatchable";
    add_asset_variations(study, h, variations);
  }
  for (std::size_t i = 0; i < study.finance.trends.size(); ++i) {
    if (i == fuel_trend && !burns_fuel) continue;
    variations.push_back(
        {study.finance.trends[i].name, usual_share, [i](Study& terms, double share) {
           for (double& factor : terms.finance.trends[i].factors) factor *= 1 + share;
         }});
  }
  return variations;
}

}  // namespace

Breakdown sensitivity_of(Appraiser& appraiser, const Investment& investment) {
  const Study& study = appraiser.study();
  const double npv = appraiser.npv_eur(study, investment, investment.gain_eur());
  Breakdown table{"sensitivity",
                  "The NPV if one input is lower or higher",
                  {{"step", "Moved by", "1"},
                   {"npv_low_eur", "If lower", "EUR"},
                   {"npv_eur", "As stated", "EUR"},
                   {"npv_high_eur", "If higher", "EUR"},
                   {"swing_eur", "Swing", "EUR"}}};
  for (const Variation& variation : variations_of(study, investment.own.portfolio)) {
    const auto npv_with = [&](double step) {
      Study terms = study;
      variation.apply(terms, step);
      return appraiser.npv_eur(terms, investment, investment.gain_eur());
    };
    const double low = npv_with(-variation.step);
    const double high = npv_with(variation.step);
    const double swing = std::max({low, npv, high}) - std::min({low, npv, high});
    if (swing >= 0.5)
      table.rows.push_back({variation.name, {variation.step, low, npv, high, swing}});
  }
  std::ranges::stable_sort(table.rows, std::greater(),
                           [](const Breakdown::Row& row) { return row.values.back(); });
  return table;
}

}  // namespace derfolio
