// What each auction earns, beside what the same assets would earn there each on its own.
#include <algorithm>
#include <cmath>

#include "score/breakdowns.hpp"

namespace derfolio {
namespace {

/// Over all windows, with their total at the end.
std::vector<AuctionResult> auction_totals(std::span<const WindowResult> windows) {
  std::vector<AuctionResult> sums(windows.front().auctions.size() + 1);
  for (const WindowResult& window : windows) {
    for (std::size_t k = 0; k < window.auctions.size(); ++k) {
      sums[k] += window.auctions[k];
      sums.back() += window.auctions[k];
    }
  }
  return sums;
}

}  // namespace

Breakdown by_auction(const Evaluator& evaluator, const Portfolio& portfolio,
                     std::span<const WindowResult> windows, Monitor& monitor) {
  const auto together = auction_totals(windows);
  // The default profiles, or an asset's share of the grid, may leave no schedule at all.
  const auto run = [&](const auto& trade) {
    try {
      return auction_totals(trade());
    } catch (const Unmet&) {
      return std::vector<AuctionResult>(together.size(), {.earned_eur = no_figure});
    }
  };
  const bool switches = std::ranges::any_of(windows, [](const WindowResult& window) {
    return std::ranges::any_of(window.position.profiles, [](std::size_t p) { return p > 0; });
  });
  const auto on_defaults = switches ? run([&] {
    return evaluator.run(portfolio, {.what_if = {.default_profiles = true}}, "Default profiles",
                         monitor);
  })
                                    : together;
  const auto alone = run([&] { return trade_alone(evaluator, portfolio, monitor); });

  std::vector<std::string> names{"day_ahead"};
  for (const IntradayAuction& auction : evaluator.study().market.intraday)
    names.push_back(auction.name);
  names.insert(names.end(), {"delivery", "total"});
  Breakdown table{"auctions",
                  "Earnings by auction over the whole study, before fixed costs",
                  {{"sold_mwh", "Sold", "MWh"},
                   {"bought_mwh", "Bought", "MWh"},
                   {"earned_eur", "Earned", "EUR"},
                   {"default_profiles_eur", "On default profiles", "EUR"},
                   {"alone_eur", "Each asset alone", "EUR"},
                   {"gain_eur", "Gain over alone", "EUR"},
                   {"coordination", "Gain on default profiles", "1"}}};
  for (std::size_t k = 0; k < names.size(); ++k) {
    const auto [sold, bought, earned] = together[k];
    const double usual = on_defaults[k].earned_eur;
    const double apart = alone[k].earned_eur;
    const double share = std::abs(apart) >= 1 ? (usual - apart) / std::abs(apart) : no_figure;
    table.rows.push_back({names[k], {sold, bought, earned, usual, apart, earned - apart, share}});
  }
  return table;
}

}  // namespace derfolio
