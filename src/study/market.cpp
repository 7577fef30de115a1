#include "derfolio/study/market.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "study/sections.hpp"

namespace derfolio {
namespace {

/// In a market without a stated volume, any offer fits.
constexpr double unlimited_mw = 1e9;

Minutes read_hours(const Field& hours, Range range, const TimeGrid& grid) {
  const double minutes = 60 * hours.number(range, 4);
  if (std::fmod(minutes, static_cast<double>(grid.step().count())) != 0) {
    hours.expected(fmt::format("hours that make whole steps of {} minutes", grid.step().count()));
  }
  return Minutes(std::lround(minutes));
}

ReserveMarket::Auction read_auction(const Field& table, SeriesReader& series,
                                    const TimeGrid& grid) {
  return {.price_eur_per_mwh = series.read(table["price_eur_per_mwh"], series_rule::price, grid),
          .volume_mw = series.read(table["volume_mw"], series_rule::megawatts, grid, unlimited_mw),
          .called = std::vector<double>(grid.steps(), 1),
          .price_factor = table["price_factor"].number({.low = 0, .high = 10}, 1),
          .quantity_factor = table["quantity_factor"].number({.low = 0, .high = 10}, 1)};
}

ReserveMarket read_reserve(const Field& table, SeriesReader& series, const TimeGrid& grid) {
  table.allow(
      {"lead_hours", "block_hours", "history_days", "expected_error", "secondary", "replacement"});
  table["secondary"].allow({"activation", "up", "down"});
  table["replacement"].allow({"up", "down"});
  ReserveMarket reserve;
  // Any earlier, and the forecasts for the day would not be there yet.
  reserve.lead = read_hours(table["lead_hours"], {.low = 0, .high = 24}, grid);
  reserve.block = read_hours(table["block_hours"], {.low = 0, .high = 24, .above_low = true}, grid);
  if ((std::chrono::days(1) % reserve.block).count() != 0) {
    table["block_hours"].expected("hours that divide a day, such as 1, 4 or 24");
  }
  reserve.history_days = table["history_days"].count(1, 366, reserve.history_days);
  reserve.expected_error =
      table["expected_error"].one_of({"day_before", "latest", "none"}, reserve.expected_error);

  std::optional<SignalParts> signal;
  for (std::size_t p = 0; p < products.size(); ++p) {
    const Product& product = products.at(p);
    const Field service = table[service_names[product.service]];
    const Field side = service[product.up ? "up" : "down"];
    if (!side) continue;
    side.allow({"price_eur_per_mwh", "volume_mw", "price_factor", "quantity_factor"});
    auto& auction = reserve.auctions.at(p).emplace(read_auction(side, series, grid));
    if (product.service != secondary_reserve) continue;
    if (!signal) signal = series.read_signal(service["activation"], grid);
    auction.called = product.up ? signal->up : signal->down;
  }
  if (table && !reserve.open()) {
    table.fail(
        "it has no product. Add one, such as [market.reserve.replacement.up] with its "
        "price_eur_per_mwh");
  }
  return reserve;
}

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

bool ReserveMarket::open() const {
  return std::ranges::any_of(auctions, [](const auto& auction) { return auction.has_value(); });
}

Market read_market(const Field& table, SeriesReader& series, const TimeGrid& grid,
                   bool on_outturn) {
  Market market{.day_ahead = read_source(table["day_ahead"], "price", Source::Kind::price, series,
                                         grid, on_outturn),
                .site_rules = {.curtailment = table["curtailment"].flag(true),
                               .premium_on = table["premium_on"].one_of(
                                   {"delivered", "forecast"}, SiteRules::PremiumOn::delivered)},
                .reserve = read_reserve(table["reserve"], series, grid)};
  read_imbalance(table["imbalance"], series, grid, market);
  return market;
}

}  // namespace derfolio
