#include <algorithm>

#include "study/sections.hpp"

namespace derfolio {
namespace {

/// In a market without a stated volume, any offer fits.
constexpr double unlimited_mw = 1e9;

ReserveMarket::PriceDraw read_price_draw(const Field& table, SeriesReader& series,
                                         const TimeGrid& grid) {
  table.allow({"mean", "deviation", "min", "max", "no_trade_below"});
  ReserveMarket::PriceDraw draw{
      .mean = series.read(table["mean"], series_rule::price, grid),
      .deviation = table["deviation"].number(range::cost),
      .min = table["min"].number(range::price, range::price.low),
      .no_trade_below = table["no_trade_below"].number(range::price, range::price.low)};
  draw.max = table["max"].number({.low = draw.min, .high = range::price.high}, range::price.high);
  return draw;
}

void read_prices(const Field& table, std::size_t product, const MarketInput& input,
                 ReserveMarket::Auction& auction) {
  const auto prices = [&](const char* key) {
    return table[key] ? input.series.read(table[key], series_rule::price, input.grid)
                      : std::vector<double>();
  };
  const Field drawn = table["drawn_eur_per_mwh"];
  if (drawn && table["price_eur_per_mwh"])
    drawn.fail("a product has either price_eur_per_mwh or drawn_eur_per_mwh. Remove one");
  if (drawn) auction.draw = read_price_draw(drawn, input.series, input.grid);
  auction.price_eur_per_mwh =
      auction.draw ? auction.draw->prices(products.at(product), {.seed = input.seed}, input.grid)
                   : input.series.read(table["price_eur_per_mwh"], series_rule::price, input.grid);
  auction.bid_eur_per_mwh = prices("bid_eur_per_mwh");
  auction.marginal_eur_per_mwh = prices("marginal_eur_per_mwh");
  auction.capacity_eur_per_mw_hour =
      input.series.read(table["capacity_eur_per_mw_hour"],
                        {SeriesRule::Measure::capacity_price, range::cost}, input.grid, 0);
}

ReserveMarket::Auction read_auction(const Field& table, std::size_t product,
                                    const MarketInput& input) {
  table.allow({"price_eur_per_mwh", "drawn_eur_per_mwh", "bid_eur_per_mwh", "marginal_eur_per_mwh",
               "capacity_eur_per_mw_hour", "volume_mw", "activation", "activation_scenarios",
               "price_factor", "quantity_factor"});
  constexpr SeriesRule share{SeriesRule::Measure::ratio, range::share};
  SeriesReader& series = input.series;
  ReserveMarket::Auction auction;
  auction.volume_mw =
      series.read(table["volume_mw"], series_rule::megawatts, input.grid, unlimited_mw);
  auction.called = series.read(table["activation"], share, input.grid, 1);
  auction.price_factor = table["price_factor"].number({.low = 0, .high = 10}, 1);
  auction.quantity_factor = table["quantity_factor"].number({.low = 0, .high = 10}, 1);
  auction.repeats_daily = std::ranges::none_of(table.members(), &Field::is<Setting::Table>);
  read_prices(table, product, input, auction);
  if (const Field file = table["activation_scenarios"]; file && !input.on_outturn)
    auction.called_by_scenario = series.read_scenarios(file, share, input.grid);
  return auction;
}

/// Each strategy comes from a paper with a market of its own.
ReserveRules usual_rules(StrategyKind strategy) {
  if (strategy == StrategyKind::greedy) return {};
  if (strategy == StrategyKind::self_consumption)
    return {
        .lead = std::chrono::hours(1), .one_direction = true, .non_delivery = NonDelivery::penalty};
  return {.pricing = ReserveRules::Pricing::as_cleared,
          .one_direction = true,
          .non_delivery = NonDelivery::baseline};
}

void read_rules(const Field& table, const MarketInput& input, ReserveMarket& reserve) {
  const TimeGrid& grid = input.grid;
  const ReserveRules usual = usual_rules(input.strategy);
  reserve.pricing = table["pricing"].one_of(pricing_names, usual.pricing);
  reserve.one_direction = table["one_direction"].flag(usual.one_direction);
  reserve.non_delivery = table["non_delivery"].one_of(non_delivery_names, usual.non_delivery);
  constexpr Range up_to_a_day{.low = 0, .high = 24};
  // Any earlier, and the forecasts for the day would not be there yet.
  reserve.lead = read_duration(table["lead_hours"], up_to_a_day, grid,
                               static_cast<double>(usual.lead.count()) / 60);
  reserve.block = read_part_of_day(table["block_hours"], grid, 4);
  reserve.history_days = table["history_days"].count(1, 366, reserve.history_days);
  reserve.expected_error =
      table["expected_error"].one_of({"day_before", "latest", "none"}, reserve.expected_error);
  reserve.min_bid_mw = table["min_bid_mw"].number(range::not_negative, 0);
  reserve.min_duration = read_duration(table["min_duration_hours"], up_to_a_day, grid, 0);
  const auto shortest = std::max(reserve.min_duration, grid.step());
  reserve.hold_hours =
      table["hold_hours"].number(up_to_a_day, static_cast<double>(shortest.count()) / 60);
  reserve.tolerance = table["tolerance"].number(range::share, reserve.tolerance);
  reserve.penalty_eur_per_mwh = table["penalty_eur_per_mwh"].number(range::cost, 0);
  reserve.up_above_soc = table["up_above_soc"].number(range::share, reserve.up_above_soc);
}

}  // namespace

Minutes read_part_of_day(const Field& hours, const TimeGrid& grid, std::optional<double> fallback) {
  const Minutes part =
      read_duration(hours, {.low = 0, .high = 24, .above_low = true}, grid, fallback);
  if ((std::chrono::days(1) % part).count() != 0)
    hours.expected("hours that divide a day, such as 1, 4 or 24");
  return part;
}

ReserveMarket read_reserve(const Field& table, const MarketInput& input) {
  table.allow({"lead_hours", "block_hours", "history_days", "expected_error", "min_bid_mw",
               "min_duration_hours", "hold_hours", "tolerance", "penalty_eur_per_mwh",
               "up_above_soc", "pricing", "one_direction", "non_delivery", "secondary",
               "replacement"});
  table["secondary"].allow({"activation", "up", "down"});
  table["replacement"].allow({"up", "down"});
  ReserveMarket reserve;
  read_rules(table, input, reserve);

  std::optional<SignalParts> signal;
  for (std::size_t p = 0; p < products.size(); ++p) {
    const Product& product = products.at(p);
    const Field service = table[service_names[product.service]];
    const Field side = service[product.up ? "up" : "down"];
    if (!side) continue;
    auto& auction = reserve.auctions.at(p).emplace(read_auction(side, p, input));
    if (product.service != secondary_reserve || side["activation"]) continue;
    if (side["activation_scenarios"] && !service["activation"]) continue;
    if (!signal) signal = input.series.read_signal(service["activation"], input.grid);
    auction.called = product.up ? signal->up : signal->down;
    auction.repeats_daily = auction.repeats_daily && !service["activation"].is<Setting::Table>();
  }
  if (table && !reserve.open()) {
    table.fail(
        "it has no product. Add one, such as [market.reserve.replacement.up] with its "
        "price_eur_per_mwh");
  }
  return reserve;
}

}  // namespace derfolio
