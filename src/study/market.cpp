#include "derfolio/market/market.hpp"

#include <algorithm>

#include "study/sections.hpp"

namespace derfolio {
namespace {

/// The stated price, else the most extreme of the reserve auctions in that direction.
std::vector<double> read_regulation_price(const Field& price, bool up, const ReserveMarket& reserve,
                                          SeriesReader& series, const TimeGrid& grid) {
  if (price) return series.read(price, series_rule::price, grid);
  std::vector<double> extreme;
  for (std::size_t p = 0; p < products.size(); ++p) {
    const auto& auction = reserve.auctions.at(p);
    if (!auction || products.at(p).up != up) continue;
    if (extreme.empty()) extreme = auction->price_eur_per_mwh;
    std::ranges::transform(
        extreme, auction->price_eur_per_mwh, extreme.begin(),
        [&](double a, double b) { return up ? std::max(a, b) : std::min(a, b); });
  }
  return extreme;
}

void read_imbalance(const Field& table, SeriesReader& series, const TimeGrid& grid,
                    Market& market) {
  table.allow(
      {"rule", "spread_eur_per_mwh", "actual", "zone_sign", "up_eur_per_mwh", "down_eur_per_mwh"});
  market.rule = table["rule"].one_of(rule_names, market.rule);
  market.spread_eur_per_mwh =
      series.read(table["spread_eur_per_mwh"], {SeriesRule::Measure::price, range::cost}, grid);
  if (table["actual"] || market.rule == Market::Rule::single) {
    market.actual_imbalance_eur_per_mwh = series.read(table["actual"], series_rule::price, grid);
  }
  // These are read under any rule, so that a study can be tried under several.
  if (table["zone_sign"] || market.rule == Market::Rule::dual) {
    market.zone.sign =
        series.read(table["zone_sign"], {SeriesRule::Measure::megawatts, range::any}, grid);
  }
  market.zone.up_eur_per_mwh =
      read_regulation_price(table["up_eur_per_mwh"], true, market.reserve, series, grid);
  market.zone.down_eur_per_mwh =
      read_regulation_price(table["down_eur_per_mwh"], false, market.reserve, series, grid);
}

}  // namespace

Market read_market(const Field& table, const MarketInput& input) {
  SeriesReader& series = input.series;
  const TimeGrid& grid = input.grid;
  Market market{.day_ahead = read_price_source(table["day_ahead"], input.assets, series, grid,
                                               input.on_outturn),
                .site_rules = {.curtailment = table["curtailment"].flag(true),
                               .premium_on = table["premium_on"].one_of(
                                   {"delivered", "forecast"}, SiteRules::PremiumOn::delivered)},
                .reserve = read_reserve(table["reserve"], input)};
  read_imbalance(table["imbalance"], series, grid, market);
  market.day_ahead_gate =
      read_duration(table["day_ahead"]["gate_hour"], {.low = 0, .high = 22}, grid, 12);
  const Field product = table["day_ahead"]["product_minutes"];
  const Minutes length(product.count(15, 1440, static_cast<std::size_t>(grid.step().count())));
  if ((length % grid.step()).count() != 0 || (std::chrono::days(1) % length).count() != 0)
    product.expected("a multiple of study.step_minutes that divides a day");
  if (length > grid.step()) market.product = length;
  if (table["grid_limit_mw"]) market.grid_limit = read_grid_limit(table["grid_limit_mw"]);
  return market;
}

}  // namespace derfolio
