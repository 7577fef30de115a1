// The strategy, and whether it can run what the study holds.
#include <fmt/core.h>

#include <algorithm>

#include "study/sections.hpp"

namespace derfolio {
namespace {

Field asset_key(const Field& root, const AssetSlot& slot, const std::string& key) {
  return root["assets"][slot.asset->name()][key];
}

const std::string& strategy_of(const Study& study) {
  return strategy_names[static_cast<std::size_t>(study.strategy)];
}

void refuse_real_time_keys(const Field& root, const Study& study) {
  for (const AssetSlot& slot : study.holdings) {
    const auto key = slot.asset->real_time_key();
    if (!key || !key->essential) continue;
    asset_key(root, slot, key->name)
        .fail(fmt::format(
            R"(the {} strategy cannot honour this. Set operation.strategy = "greedy", or remove it)",
            strategy_of(study)));
  }
}

/// The first key that needs a whole window to be scheduled at once. Households do not.
std::optional<Field> scheduling_key(const Field& root, const Study& study) {
  for (const AssetSlot& slot : study.holdings) {
    const auto key = slot.asset->cbc_key();
    if (key && slot.households() == nullptr) return asset_key(root, slot, *key);
  }
  if (!study.network.empty()) return root["network"];
  // Stage 1 keeps a single limit by curtailment.
  if (study.market.grid_limit && study.strategy != StrategyKind::forecast)
    return root["market"]["grid_limit_mw"];
  return {};
}

void check_scheduling(const Field& root, const Study& study) {
  const auto key = scheduling_key(root, study);
  if (!key) return;
  if (study.strategy != StrategyKind::stochastic && study.strategy != StrategyKind::intraday) {
    key->fail(fmt::format(
        R"(the {} strategy cannot honour this. Set operation.strategy = "stochastic" or "intraday")",
        strategy_of(study)));
  }
  if (study.strategy == StrategyKind::stochastic && study.operation.rolling)
    key->fail("rolling windows cannot honour this. Remove operation.rolling_hours");
}

void check_grid_limits(const Field& root, const Study& study) {
  if (!study.exchange_limit()) return;
  const std::string limit = study.network.empty() ? "market.grid_limit_mw" : "[network]";
  if (!study.market.site_rules.curtailment)
    root["market"]["curtailment"].fail(
        fmt::format("sites must be curtailable under {}. Remove one of them", limit));
  if (study.makes_offers())
    root["market"]["reserve"].fail(
        fmt::format("offers of reserve cannot keep {}. Set operation.offers = false", limit));
  const auto pool = std::ranges::find_if(study.holdings, &AssetSlot::households);
  if (pool != study.holdings.end())
    asset_key(root, *pool, "type")
        .fail(fmt::format("households have connections of their own. Remove them, or {}", limit));
}

void check_intraday(const Field& root, const Study& study) {
  if (study.grid.extent().window_days > 1)
    root["study"]["window_days"].expected("1, since the intraday strategy trades day by day");
  refuse_real_time_keys(root, study);
}

void check_stochastic(const Field& root, const Study& study) {
  // Households alone make no bid that could know the outturn.
  const bool bids = !std::ranges::all_of(study.holdings, &AssetSlot::households);
  if (study.on_outturn && bids) {
    root["operation"]["on"].fail(
        R"(the stochastic strategy would bid knowing the outturn. Set operation.strategy = "greedy", or run on "scenarios" and use evaluate --backtest)");
  }
  refuse_real_time_keys(root, study);
  const auto& rolling = study.operation.rolling;
  if (study.operation.offers && rolling && *rolling < study.market.reserve.min_duration) {
    root["operation"]["rolling_hours"].expected(
        "at least market.reserve.min_duration_hours, or no offer fits into a window");
  }
}

/// Neither stage 1 nor greedy dispatch knows of meters.
void refuse_households(const Field& root, const Study& study) {
  const auto pool = std::ranges::find_if(study.holdings, &AssetSlot::households);
  if (pool == study.holdings.end()) return;
  asset_key(root, *pool, "type")
      .fail(fmt::format(
          R"(the {} strategy cannot run this. Set operation.strategy = "self_consumption" or "stochastic")",
          strategy_of(study)));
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

  check_grid_limits(root, study);
  check_scheduling(root, study);
  if (study.strategy == StrategyKind::intraday) check_intraday(root, study);
  if (study.strategy == StrategyKind::stochastic) {
    check_stochastic(root, study);
  } else if (study.strategy == StrategyKind::self_consumption) {
    check_self_consumption(root, study);
  } else {
    refuse_households(root, study);
  }
}

}  // namespace derfolio
