// The strategy and the backtest, and whether their settings fit the study.
#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/text.hpp"
#include "derfolio/study/support.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

void check_support(const Field& root, const Study& study) {
  const auto refusal = refusal_of(study);
  if (!refusal) return;
  Field key = root;
  for (const std::string& part : refusal->key) key = key[part];
  key.fail(refusal->problem);
}

/// A greedy bidder or a home's controller meets calls without a schedule, so it has no baseline.
void check_reserve_rules(const Field& table, const Study& study) {
  const ReserveMarket& reserve = study.market.reserve;
  const bool controlled = study.strategy == StrategyKind::self_consumption;
  if (reserve.non_delivery == NonDelivery::baseline &&
      (controlled || study.strategy == StrategyKind::greedy)) {
    table["non_delivery"].fail(fmt::format(
        R"({} declares no baseline. Choose "imbalance" or "penalty")", describe(study.method())));
  }
  const auto drawn = [](const auto& auction) { return auction && auction->draw; };
  if (controlled && reserve.pricing == ReserveRules::Pricing::as_cleared &&
      std::ranges::any_of(reserve.auctions, drawn))
    table["pricing"].fail(
        "prices that are drawn for each scenario can only be paid as bid. Remove this key");
}

void check_gate(const Field& hour, const Study& study) {
  if (study.market.day_ahead_gate >= std::chrono::hours(12)) return;
  for (const Source* source : study.sources()) {
    if (!source->persists || source->kind == Source::Kind::price) continue;
    hour.expected(fmt::format("12 or later, since the persistence forecast of {} is made at noon",
                              in_quotes(source->name)));
  }
}

void check_intraday(const Field& root, const Study& study) {
  if (study.grid.extent().window_days > 1)
    root["study"]["window_days"].expected("1, since the intraday strategy trades day by day");
}

void check_stochastic(const Field& root, const Study& study) {
  // Households alone make no bid that could know the outturn.
  const bool bids = !std::ranges::all_of(study.holdings, &AssetSlot::households);
  if (study.on_outturn && bids) {
    root["operation"]["on"].fail(
        R"(the stochastic strategy would bid knowing the outturn. Set operation.strategy = "greedy", or run on "scenarios" and use evaluate --backtest)");
  }

  const auto& rolling = study.operation.rolling;
  if (study.operation.offers && rolling && *rolling < study.market.reserve.min_duration) {
    root["operation"]["rolling_hours"].expected(
        "at least market.reserve.min_duration_hours, or no offer fits into a window");
  }
}

void check_self_consumption(const Field& root, const Study& study) {
  if (std::ranges::none_of(study.holdings, &AssetSlot::households)) {
    root["operation"]["strategy"].fail(
        R"(this strategy runs households. Add an asset of the type "household_pool")");
  }
  const ReserveMarket& reserve = study.market.reserve;
  if (reserve.lead + reserve.block > std::chrono::days(1)) {
    root["market"]["reserve"].fail(
        "the controller's forecasts reach one day ahead. Lower lead_hours or block_hours, to at "
        "most 24 together");
  }
}

}  // namespace

void read_operation(const Field& root, Study& study) {
  const Field table = root["operation"];
  study.strategy = table["strategy"].one_of(
      strategy_names, study.has_flexibility() || !study.network.empty() ? StrategyKind::stochastic
                                                                        : StrategyKind::forecast);

  const ReserveMarket& reserve = study.market.reserve;
  const bool asked_for =
      reserve.has_terms_of_offers() || std::ranges::any_of(study.holdings, &AssetSlot::households);
  OperationSettings& operation = study.operation;
  operation.offers = table["offers"].flag(reserve.open() && asked_for);
  if (operation.offers && !reserve.open())
    table["offers"].fail("there is no market to offer in. Add [market.reserve]");
  if (table["rolling_hours"])
    operation.rolling = read_part_of_day(table["rolling_hours"], study.grid);
  operation.stored_eur_per_mwh = table["stored_eur_per_mwh"].number(range::price, 0);

  operation.unserved_eur_per_mwh =
      table["unserved_eur_per_mwh"].number(range::cost, operation.unserved_eur_per_mwh);
  if (study.strategy == StrategyKind::intraday) check_intraday(root, study);
  if (study.strategy == StrategyKind::stochastic) check_stochastic(root, study);
  check_support(root, study);
  if (study.strategy == StrategyKind::self_consumption) check_self_consumption(root, study);
  check_reserve_rules(root["market"]["reserve"], study);
  check_gate(root["market"]["day_ahead"]["gate_hour"], study);
}

BacktestSettings read_backtest(const Field& table, const Study& study) {
  table.allow({"controller", "lookahead_hours", "replan_minutes"});
  BacktestSettings settings;
  if (table["controller"] || study.strategy != StrategyKind::self_consumption) {
    const bool plans = study.strategy == StrategyKind::stochastic;
    settings.controller = table["controller"].one_of(
        controller_names, plans ? Controller::predictive : Controller::greedy);
  }
  settings.lookahead =
      read_duration(table["lookahead_hours"], {.low = 0, .high = 168}, study.grid, 24);
  const auto step = static_cast<std::size_t>(study.grid.step().count());
  const std::size_t minutes = table["replan_minutes"].count(15, 1440, step);
  if (minutes % step != 0)
    table["replan_minutes"].expected(fmt::format("a multiple of the step, {} minutes", step));
  settings.replan = Minutes(minutes);
  return settings;
}

}  // namespace derfolio
