#include "derfolio/assets/tariff.hpp"

namespace derfolio {
namespace {

std::vector<std::string> tariff_keys(const std::string& own) {
  return {"energy_eur_per_mwh", "network_eur_per_mwh",   "levies_eur_per_mwh",
          "excise_eur_per_mwh", "feed_in_eur_per_mwh",   "vat",
          "fixed_eur_per_year", "power_eur_per_kw_year", own};
}

/// The whole study under the terms of one period. It takes from `table` what it leaves unsaid.
Tariff read_period(const Field& period, const Field& table, std::span<const double> market,
                   SeriesReader& series, const TimeGrid& grid) {
  const auto key = [&](const char* name) { return period[name] ? period[name] : table[name]; };
  const double with_vat = 1 + key("vat").number(range::share, 0);
  Tariff tariff{
      .buy_eur_per_mwh = series.read(key("energy_eur_per_mwh"), series_rule::price, grid),
      .sell_eur_per_mwh = key("feed_in_eur_per_mwh")
                              ? series.read(key("feed_in_eur_per_mwh"), series_rule::price, grid)
                              : std::vector(market.begin(), market.end()),
      .fixed_eur_per_year = with_vat * key("fixed_eur_per_year").number(range::cost, 0),
      .power_eur_per_kw_year = with_vat * key("power_eur_per_kw_year").number(range::cost, 0)};
  for (const char* name : {"network_eur_per_mwh", "levies_eur_per_mwh", "excise_eur_per_mwh"}) {
    const auto charge = series.read(key(name), series_rule::price, grid, 0);
    for (std::size_t t = 0; t < charge.size(); ++t) tariff.buy_eur_per_mwh[t] += charge[t];
  }
  tariff.sells_at_market.assign(grid.steps(), !key("feed_in_eur_per_mwh"));
  for (double& price : tariff.buy_eur_per_mwh) price *= with_vat;
  return tariff;
}

}  // namespace

Tariff read_tariff(const Field& table, std::span<const double> market_eur_per_mwh,
                   SeriesReader& series, const TimeGrid& grid) {
  auto keys = tariff_keys("periods");
  keys.emplace_back("feed_in_from_grid");
  table.allow(keys);
  const auto periods = table["periods"].items();
  for (std::size_t i = 0; i < periods.size(); ++i) {
    periods[i].allow(tariff_keys("from"));
    const Date from = periods[i]["from"].date();
    if (i > 0 && from <= periods[i - 1]["from"].date())
      periods[i]["from"].expected("a date after that of the period before");
  }

  Tariff whole{.feed_in_from_grid = table["feed_in_from_grid"].flag(true)};
  Tariff current;
  const auto steps = static_cast<double>(grid.steps());
  for (std::size_t t = 0, begun = 0; t < grid.steps(); ++t) {
    const std::size_t before = begun;
    while (begun < periods.size() && periods[begun]["from"].date() <= grid.date(t)) ++begun;
    if (t == 0 || begun != before) {
      current = read_period(begun > 0 ? periods[begun - 1] : table, table, market_eur_per_mwh,
                            series, grid);
    }
    whole.buy_eur_per_mwh.push_back(current.buy_eur_per_mwh[t]);
    whole.sell_eur_per_mwh.push_back(current.sell_eur_per_mwh[t]);
    whole.sells_at_market.push_back(current.sells_at_market[t]);
    whole.fixed_eur_per_year += current.fixed_eur_per_year / steps;
    whole.power_eur_per_kw_year += current.power_eur_per_kw_year / steps;
  }
  return whole;
}

}  // namespace derfolio
