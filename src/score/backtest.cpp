#include "derfolio/score/backtest.hpp"

#include <fmt/core.h>

#include "derfolio/core/text.hpp"
#include "derfolio/score/evaluator.hpp"

namespace derfolio {
namespace {

bool is_fitted_to_the_study(const Source& source, const TimeGrid& grid) {
  const auto* measured = std::get_if<Source::Measured>(&source.errors);
  return measured != nullptr && measured->errors.end() > grid.time(0);
}

}  // namespace

std::optional<std::string> obstacle_to_backtest(const Study& study) {
  if (study.strategy == StrategyKind::self_consumption)
    return R"(the controller runs on the houses' own series already. For the sites, set operation.on = "outturn")";
  if (study.strategy == StrategyKind::intraday)
    return "the intraday strategy runs on what really happened already";
  if (const auto reason = study.market.grid_limit ? "market.grid_limit_mw" : study.reason_for_cbc())
    return fmt::format("a backtest dispatches greedily, and so cannot honour {}", *reason);
  for (const Source* source : study.sources()) {
    if (source->has_outturn()) continue;
    const bool price = source->kind == Source::Kind::price;
    return fmt::format("{} has no outturn. Give that series as {}.actual", in_quotes(source->name),
                       price ? "market.day_ahead" : printable(key_path("assets", source->name)));
  }
  return {};
}

std::vector<Backtest> backtest(const Study& study, std::span<const Bidder> bidders,
                               Monitor& monitor) {
  const ScenarioSet outturn(study);
  const Evaluator evaluator(outturn, StrategyKind::greedy);
  std::vector<Backtest> results;
  for (const Bidder& bidder : bidders) {
    const Portfolio& portfolio = bidder.portfolio;
    // The others bid the forecast too, but stage 1 would leave out what the pools use.
    Request request{.accounts = true};
    if (study.strategy == StrategyKind::stochastic) request.bids_mw = bidder.bids_mw;
    const auto windows = evaluator.run(portfolio, request, "Backtest", monitor);
    const Evaluation scored = score(study, portfolio, StrategyKind::greedy, windows);
    results.push_back({.profit_eur = scored.expected_profit_eur,
                       .roi = scored.roi_expected,
                       .statement = statement_of(study, portfolio, windows)});
  }
  return results;
}

std::vector<std::string> backtest_warnings(const Study& study) {
  std::vector<std::string> warnings;
  if (study.strategy == StrategyKind::intraday) return warnings;
  const auto warn_of = [&](auto applies, std::string_view text) {
    std::vector<std::string> names;
    for (const Source* source : study.sources()) {
      if (applies(*source)) names.push_back(source->name);
    }
    if (!names.empty()) warnings.push_back(fmt::format(fmt::runtime(text), quoted_list(names)));
  };
  warn_of([](const Source& source) { return source.forecast == source.outturn(); },
          "The backtest looks ahead: the forecast of {} is its outturn. Give a real forecast, or "
          "forecast = \"persistence\" beside an actual.");
  if (study.strategy == StrategyKind::forecast && !study.on_outturn && study.has_flexibility()) {
    warnings.emplace_back(
        "Unlike the forecast strategy, its backtest runs the flexibilities, and adds what the "
        "pools usually charge to the bids.");
  }
  if (study.strategy != StrategyKind::stochastic) return warnings;
  warn_of([&](const Source& source) { return is_fitted_to_the_study(source, study.grid); },
          "The backtest's bids know a little of the future: the errors of {} are fitted to times "
          "that it tests. Give an earlier history.");
  warn_of(
      [&](const Source& source) { return source.persists && study.grid.extent().window_days > 1; },
      "The backtest looks ahead: bids for several days are made at once, on a persistence "
      "forecast of {} that is renewed daily. Set study.window_days = 1.");
  return warnings;
}

}  // namespace derfolio
