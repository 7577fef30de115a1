#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "derfolio/core/limits.hpp"
#include "derfolio/market/gates.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

std::vector<std::vector<double>> read_new_forecasts(const Field& table, SeriesReader& series,
                                                    const Study& study) {
  const auto sources = study.sources();
  std::vector<std::string> names;
  for (const Source* source : std::span(sources).subspan(1)) names.push_back(source->name);
  table.allow(names);
  std::vector<std::vector<double>> forecasts(1);
  for (const std::string& name : names) {
    forecasts.push_back(table[name] ? series.read(table[name], series_rule::per_unit, study.grid)
                                    : std::vector<double>());
  }
  return forecasts;
}

std::vector<double> read_auction_prices(const Field& prices, SeriesReader& series,
                                        const TimeGrid& grid, bool needs_every_day) {
  if (needs_every_day || !prices.is<Setting::Table>() || prices["fill"])
    return series.read(prices, series_rule::price, grid);
  return resample(series.read_whole(prices, series_rule::price), grid.time(0), grid.step(),
                  grid.steps())
      .values;
}

/// An hour after the first delivery means the day before.
Minutes read_gate(const Field& hour, Minutes from, const Study& study) {
  if (!hour) return from;
  const Minutes gate = read_duration(hour, {.low = 0, .high = 24, .below_high = true}, study.grid);
  if (gate <= from) return gate;
  if (gate < study.market.day_ahead_gate + std::chrono::hours(1))
    hour.expected(
        "an hour of the day before when the day-ahead prices are out, or one of the same day up to "
        "from_hour");
  return gate - std::chrono::days(1);
}

void warn_of_missing_days(const Field& table, const IntradayAuction& auction, SeriesReader& series,
                          const TimeGrid& grid) {
  const auto days = grid.blocks({0, grid.steps()}, std::chrono::days(1));
  const auto missing =
      std::ranges::count_if(days, [&](StepRange day) { return !takes_place(auction, grid, day); });
  if (missing == 0) return;
  series.warn(
      fmt::format("{}: {} of {} days lack prices. On those, the auction does not take place.",
                  table.path(), missing, days.size()));
}

}  // namespace

std::vector<IntradayAuction> read_intraday(const Field& table, SeriesReader& series,
                                           const Study& study, bool needs_every_day) {
  const auto members = table.members();
  if (members.size() > limits::auctions)
    table.expected(fmt::format("at most {} auctions", limits::auctions));
  std::vector<IntradayAuction> auctions;
  for (const Field& member : members) {
    member.allow({"from_hour", "price_eur_per_mwh", "forecasts", "gate_hour", "forecast"});
    if (member.key() == "day_ahead" || member.key() == "delivery" || member.key() == "total")
      member.fail("the table of auctions has a row of this name already. Choose another");
    const Field hour = member["from_hour"];
    const Minutes from =
        read_duration(hour, {.low = 0, .high = 24, .below_high = true}, study.grid);
    if (!auctions.empty() && from < auctions.back().from)
      hour.fail(
          "the auction before it starts later. List the auctions in the order in which they are "
          "held");
    auctions.push_back({.name = member.name(),
                        .from = from,
                        .price_eur_per_mwh = read_auction_prices(
                            member["price_eur_per_mwh"], series, study.grid, needs_every_day),
                        .forecasts = read_new_forecasts(member["forecasts"], series, study),
                        .gate = read_gate(member["gate_hour"], from, study)});
    if (member["forecast"])
      auctions.back().price_forecast =
          series.read(member["forecast"], series_rule::price, study.grid);
    warn_of_missing_days(member, auctions.back(), series, study.grid);
  }
  return auctions;
}

}  // namespace derfolio
