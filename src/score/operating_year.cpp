#include "derfolio/score/operating_year.hpp"

#include "derfolio/core/statistics.hpp"
#include "derfolio/score/appraisal.hpp"
#include "derfolio/study/portfolio.hpp"

namespace derfolio {

std::map<std::string, double> yearly_discharge_mwh(const Study& study,
                                                   std::span<const WindowResult> windows) {
  std::map<std::string, double> by_store;
  for (std::size_t w = 0; w < windows.size(); ++w) {
    for (const auto& [store, mwh] : windows[w].discharged_mwh)
      by_store[store] += study.per_year(w) * mwh;
  }
  return by_store;
}

OperatingYear operating_year_of(const Study& study, const Portfolio& portfolio,
                                std::span<const WindowResult> windows) {
  const TimeGrid& grid = study.grid;
  const Evaluation scored = score(study, portfolio, study.strategy, windows);
  OperatingYear year{.profit_eur = scored.expected_profit_eur,
                     .roi = scored.roi_expected,
                     .statement = statement_of(study, portfolio, windows),
                     .life_years = life_years(study, portfolio, windows),
                     .discharged_mwh = yearly_discharge_mwh(study, windows),
                     .by_year_eur = scored.by_year_eur};
  const double opex_per_step =
      Costs(study, portfolio).opex_annual_eur * grid.years() / static_cast<double>(grid.steps());
  for (std::size_t w = 0; const WindowResult& window : windows) {
    year.windows_without_schedule += window.notes.without_schedule ? 1 : 0;
    year.by_window_eur.push_back(mean(window.profits_eur) -
                                 opex_per_step * static_cast<double>(grid.windows()[w].count));
    for (const auto& [asset, eur] : window.earned_eur)
      year.by_asset_eur[asset] += eur * study.per_year(w);
    ++w;
  }
  return year;
}

}  // namespace derfolio
