#include <fmt/core.h>

#include <algorithm>

#include "derfolio/core/text.hpp"
#include "study/sections.hpp"

namespace derfolio {

namespace {

std::optional<std::string> reserve_warning(const Study& study) {
  const ReserveMarket& reserve = study.market.reserve;
  if (!reserve.open()) return {};
  const auto varies = [](const auto& auction) {
    return auction && !auction->called_by_scenario.empty();
  };
  switch (study.strategy) {
    case StrategyKind::self_consumption:
      return {};
    case StrategyKind::greedy:
      if (!reserve.has_terms_of_offers() && std::ranges::none_of(reserve.auctions, varies))
        return {};
      return "The greedy strategy leaves out min_bid_mw, min_duration_hours, capacity prices and "
             "activation_scenarios.";
    case StrategyKind::stochastic:
      return study.operation.offers
                 ? "The offers know the reserve prices, and all are accepted. That flatters them."
                 : "market.reserve earns nothing here. Set operation.offers = true, or use the "
                   "greedy strategy.";
    default:
      return "This strategy offers no reserve, so market.reserve earns nothing here.";
  }
}

void warn_of_curves(const Study& study, std::vector<std::string>& warnings) {
  const bool stochastic = study.strategy == StrategyKind::stochastic;
  for (const AssetSlot& slot : study.holdings) {
    const auto key = slot.asset->real_time_key();
    if (!key) continue;
    warnings.push_back(fmt::format(
        "The {} strategy leaves out the {} of {}.{}", stochastic ? "stochastic" : "intraday",
        key->name, in_quotes(slot.asset->name()), stochastic ? " A backtest heeds it." : ""));
  }
}

/// What the study states, and its strategy does not use.
std::vector<std::string> unheeded_keys(const Study& study) {
  std::vector<std::string> warnings;
  if (const auto warning = reserve_warning(study)) warnings.push_back(*warning);
  const auto idle = [](const AssetSlot& slot) {
    return slot.site() == nullptr && slot.households() == nullptr;
  };
  if (study.strategy == StrategyKind::self_consumption &&
      std::ranges::any_of(study.holdings, idle)) {
    warnings.emplace_back(
        "The self_consumption strategy leaves every flexibility but the households idle: it costs, "
        "and earns nothing.");
  }
  if (study.strategy == StrategyKind::intraday) warn_of_curves(study, warnings);
  if (!study.market.intraday.empty()) {
    warnings.emplace_back(
        study.strategy == StrategyKind::intraday
            ? "The bids in each intraday auction know its prices, and do not move them. That "
              "flatters them."
            : R"(market.intraday earns nothing here. Set operation.strategy = "intraday".)");
  }
  if (study.strategy != StrategyKind::stochastic) {
    if (study.operation.rolling)
      warnings.emplace_back("Only the stochastic strategy heeds operation.rolling_hours.");
    return warnings;
  }
  if (study.operation.rolling && study.operation.stored_eur_per_mwh == 0) {
    warnings.emplace_back(
        "A rolling window saves no energy for the next, which understates a battery without "
        "reserve. Give what is left a worth, with operation.stored_eur_per_mwh.");
  }
  if (!is_foreseeable(study.market.rule)) {
    warnings.push_back(
        fmt::format("The stochastic strategy would know the prices of the {} rule in advance, so "
                    "its scenarios are settled by the spread rule. A backtest uses the real ones.",
                    rule_names[static_cast<std::size_t>(study.market.rule)]));
  }
  warn_of_curves(study, warnings);
  return warnings;
}

}  // namespace

std::vector<std::string> warnings_of(const Study& study) {
  std::vector<std::string> warnings = unheeded_keys(study);
  for (const Source* source : study.sources()) {
    if (source->forecast != source->actual) continue;
    warnings.push_back(
        source->kind == Source::Kind::price
            ? "The price forecast equals its outturn. Knowing the real prices flatters storage."
            : fmt::format("The forecast of {} equals its outturn, which hides its real errors.",
                          in_quotes(source->name)));
  }
  const bool has_sites = std::ranges::any_of(study.holdings, &AssetSlot::site);
  if (study.market.day_ahead.persists && has_sites && !study.on_outturn) {
    warnings.emplace_back(
        "Price scenarios around a persistence forecast miss that wind and sun lower the price, and "
        "so overstate what the sites earn. Trust the backtest for that.");
  }
  for (const Size& size : study.sizes) {
    const SizeRange& values = size.values;
    const double last = values.at(values.count() - 1);
    if (values.max - last <= 1e-6 * values.step) continue;
    warnings.push_back(fmt::format("The steps of {} end at {} {}, short of its max of {}.",
                                   in_quotes(size.name), last, size.unit, values.max));
  }
  if (study.has_flexibility() && study.strategy == StrategyKind::forecast) {
    warnings.emplace_back(
        "The forecast strategy leaves every flexibility idle: it costs, and earns nothing.");
  }
  return warnings;
}

}  // namespace derfolio
