#include <algorithm>

#include <cmath>
#include "derfolio/core/statistics.hpp"
#include "derfolio/score/projection.hpp"

namespace derfolio {
namespace {

void scale(std::vector<double>& series, double factor) {
  for (double& value : series) value *= factor;
}

/// Scales each day's mean by the level's factor, and the prices' distances from it by the spread's.
/// `prices` are by step, and then by scenario. NaN stays NaN.
void move_prices(std::span<double> prices, const TimeGrid& grid, const Outlook& outlook) {
  const std::size_t scenarios = prices.size() / grid.steps();
  const double level = outlook.factors[level_trend];
  const double spread = outlook.factors[spread_trend];
  if (scenarios == 0 || (level == 1 && spread == 1)) return;
  for (const StepRange& day : grid.blocks({0, grid.steps()}, std::chrono::days(1))) {
    for (std::size_t s = 0; s < scenarios; ++s) {
      double total = 0;
      double count = 0;
      for (std::size_t t = day.first; t < day.end(); ++t) {
        if (std::isnan(prices[t * scenarios + s])) continue;
        total += prices[t * scenarios + s];
        ++count;
      }
      for (std::size_t t = day.first; t < day.end(); ++t) {
        double& price = prices[t * scenarios + s];
        price = level * total / count + spread * (price - total / count);
      }
    }
  }
}

Study study_under(Study study, const Outlook& outlook) {
  Market& market = study.market;
  for (auto* prices :
       {&market.day_ahead.forecast, &market.day_ahead.actual, &market.actual_imbalance_eur_per_mwh,
        &market.zone.up_eur_per_mwh, &market.zone.down_eur_per_mwh})
    move_prices(*prices, study.grid, outlook);
  for (IntradayAuction& auction : market.intraday) {
    move_prices(auction.price_eur_per_mwh, study.grid, outlook);
    move_prices(auction.price_forecast, study.grid, outlook);
    if (!auction.forecasts.empty()) move_prices(auction.forecasts.front(), study.grid, outlook);
  }
  scale(market.spread_eur_per_mwh, outlook.factors[imbalance_trend]);
  study.fuel_factor = outlook.factors[fuel_trend];
  for (std::size_t i = first_capacity_trend; CapacityMarket & capacity : market.capacity) {
    for (auto* prices : {&capacity.forecast, &capacity.actual, &capacity.marginal})
      scale(*prices, outlook.factors[i]);
    ++i;
  }
  for (std::size_t h = 0; h < study.holdings.size(); ++h)
    study.holdings[h].health = outlook.health[h];
  return study;
}

}  // namespace

void ProjectYear::add(double weight, const ProjectYear& other) {
  profit_eur += weight * other.profit_eur;
  by_year_eur.resize(other.by_year_eur.size());
  add_scaled(by_year_eur, weight, other.by_year_eur);
  for (const auto& [store, mwh] : other.discharged_mwh) discharged_mwh[store] += weight * mwh;
  for (const auto& [name, value] : other.lines) lines[name] += weight * value;
}

ProjectYear project_year_of(const OperatingYear& year) {
  ProjectYear result{year.profit_eur, year.by_year_eur, year.discharged_mwh, {}};
  for (const StatementLine& line : year.statement.lines) result.lines[line.name] = line.mean;
  return result;
}

const ProjectYear& Replanner::run(const Portfolio& portfolio, const OperatingYear& planned,
                                  const Outlook& outlook) {
  if (const auto known = runs_.find({portfolio, outlook}); known != runs_.end())
    return known->second;
  const auto is_one = [](double factor) { return factor == 1; };
  const bool is_as_studied =
      std::ranges::all_of(outlook.factors, is_one) && std::ranges::all_of(outlook.health, is_one);
  if (is_as_studied || sum(portfolio) == 0)
    return runs_[{portfolio, outlook}] = project_year_of(planned);

  const Study later = study_under(study(), outlook);
  const ScenarioSet& studied = evaluator_->scenario_set();
  std::vector<Matrix> scenarios = studied.scenarios();
  move_prices(scenarios.front().values(), later.grid, outlook);
  const ScenarioSet scenario_set(later, std::move(scenarios), studied.draw());
  // A site that has faded is a smaller one, at the same fixed costs.
  Portfolio faded = portfolio;
  for (const AssetSlot& slot : later.holdings) {
    if (slot.site() != nullptr) faded[slot.first_size] *= slot.health;
  }
  const Request request{.accounts = planned.statement.lines.size() > 1};
  const auto windows =
      Evaluator(scenario_set, evaluator_->strategy()).run(faded, request, "Later years", *monitor_);
  return runs_[{portfolio, outlook}] =
             project_year_of(operating_year_of(later, portfolio, windows));
}

}  // namespace derfolio
