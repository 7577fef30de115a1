#include "derfolio/score/breakdown.hpp"

#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "score/breakdowns.hpp"

namespace derfolio {
namespace {

Breakdown by_pool(const Study& study, const Evaluation& evaluation) {
  Breakdown table{"households", "Households and their aggregator", {}};
  for (const HouseholdFigure& figure : household_figures)
    table.columns.push_back({figure.name, figure.label, figure.unit});
  const auto names = household_names(study);
  for (std::size_t i = 0; i < names.size(); ++i) {
    table.rows.push_back({names[i], {}});
    for (const HouseholdFigure& figure : household_figures)
      table.rows.back().values.push_back(evaluation.households[i].*figure.value);
  }
  return table;
}

double called_mwh(const WindowResult& window, bool up) {
  double mwh = 0;
  for (const Product& product : products) {
    const auto account =
        std::ranges::find(window.accounts, product.name + std::string("_mwh"), &Account::name);
    if (product.up == up) mwh += mean(account->by_scenario);
  }
  return mwh;
}

Breakdown by_month(const Evaluator& evaluator, const Portfolio& portfolio,
                   std::span<const WindowResult> windows, Monitor& monitor) {
  const TimeGrid& grid = evaluator.study().grid;
  const auto without =
      evaluator.run(portfolio, {.what_if = {.reserve = false}}, "Without reserve", monitor);
  Breakdown table{"months",
                  "Profit by month, before fixed costs",
                  {{"with_reserve_eur", "With reserve", "EUR"},
                   {"without_reserve_eur", "Without", "EUR"},
                   {"gain_eur", "Gain", "EUR"},
                   {"up_mwh", "Called up", "MWh"},
                   {"down_mwh", "Called down", "MWh"}}};
  for (std::size_t w = 0; w < windows.size(); ++w) {
    const std::string month = format_date(grid.date(grid.windows()[w].first)).substr(0, 7);
    if (table.rows.empty() || table.rows.back().name != month)
      table.rows.push_back({month, std::vector<double>(table.columns.size())});
    const double with_eur = mean(windows[w].profits_eur);
    const double without_eur = mean(without[w].profits_eur);
    add_scaled(table.rows.back().values, 1,
               std::array{with_eur, without_eur, with_eur - without_eur,
                          called_mwh(windows[w], true), called_mwh(windows[w], false)});
  }
  return table;
}

Breakdown by_branch(const TimeGrid& grid, std::span<const WindowResult> windows) {
  Breakdown table{
      "lines",
      "Connections and lines. An export, or a flow in a line's own direction, is above zero",
      {{"peak_mw", "Fullest flow", "MW"},
       {"peak_loading", "Of its limit", "1"},
       {"binding", "Time at the limit", "1"}}};
  for (std::size_t i = 0; i < windows.front().branches.size(); ++i) {
    BranchUse use{windows.front().branches[i].name};
    for (const WindowResult& window : windows) {
      use.note_flow(window.branches[i].peak_mw, window.branches[i].peak_loading);
      use.binding_steps += window.branches[i].binding_steps;
    }
    table.rows.push_back(
        {use.name,
         {use.peak_mw, use.peak_loading, use.binding_steps / static_cast<double>(grid.steps())}});
  }
  return table;
}

}  // namespace

std::vector<Breakdown> breakdowns_of(const Evaluator& evaluator, const Evaluation& evaluation,
                                     std::span<const WindowResult> windows, Monitor& monitor) {
  const Study& study = evaluator.study();
  std::vector<Breakdown> tables;
  if (!evaluation.households.empty()) tables.push_back(by_pool(study, evaluation));
  const bool controlled = study.strategy == StrategyKind::self_consumption;
  if (study.makes_offers() || (controlled && study.market.reserve.open()))
    tables.push_back(by_month(evaluator, evaluation.portfolio, windows, monitor));
  if (study.strategy == StrategyKind::intraday)
    tables.push_back(by_auction(evaluator, evaluation.portfolio, windows, monitor));
  if (!windows.front().position.profiles.empty())
    tables.push_back(by_profile(evaluator, evaluation.portfolio, windows, monitor));
  tables.push_back(by_branch(study.grid, windows));
  std::erase_if(tables, [](const Breakdown& table) { return table.rows.empty(); });
  return tables;
}

}  // namespace derfolio
