// The day-ahead auction, then the intraday auctions and the deliveries between them.
#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "derfolio/model/grid_shares.hpp"
#include "operation/intraday/trading_day.hpp"
#include "operation/strategies.hpp"

namespace derfolio {
namespace {

/// What an asset wants of the grid.
struct Member {
  Portfolio portfolio;
  Devices fleet;
  std::size_t bus;

  /// A demand needs the range of its default profile. Any other asset could use that of its bids.
  [[nodiscard]] GridClaim claim(std::size_t step) const {
    if (fleet.demands.empty())
      return {bus, std::ranges::min(fleet.bid_low_mw), std::ranges::max(fleet.bid_high_mw)};
    const Demand& demand = fleet.demands.front();
    const double load_mw = demand.profiles.front().load_mw[step];
    return {bus, -(1 + demand.tolerance_up) * load_mw, -(1 - demand.tolerance_down) * load_mw,
            true};
  }
};

/// One limit for the whole day: the most that a demand needs, and the least that is left for
/// others.
std::vector<GridLimit> daily_shares(const Problem& whole, const std::vector<Member>& members) {
  std::vector<GridLimit> daily;
  for (std::size_t t = 0; t < whole.steps(); ++t) {
    std::vector<GridClaim> claims;
    for (const Member& member : members) claims.push_back(member.claim(t));
    const auto shares = grid_shares(whole, claims);
    if (!shares) throw Unmet(t, "the demands alone overload a line or a connection");
    if (t == 0) daily = *shares;
    for (std::size_t i = 0; i < daily.size(); ++i) {
      const auto [least, most] = std::minmax({daily[i].import_mw, (*shares)[i].import_mw});
      daily[i] = {claims[i].firm ? most : least,
                  std::min(daily[i].export_mw, (*shares)[i].export_mw)};
    }
  }
  return daily;
}

class IntradayStrategy final : public Strategy {
 public:
  explicit IntradayStrategy(const ScenarioSet& scenario_set) : briefings_(scenario_set.study()) {}

  [[nodiscard]] WindowResult run(const Portfolio& portfolio, std::size_t window,
                                 const Request& request, const Monitor& monitor) const override {
    if (request.alone) return run_alone(portfolio, window, monitor);
    return intraday::TradingDay(briefings_, portfolio, window, request).run(monitor);
  }

  [[nodiscard]] std::optional<Problem> bidding_program(const Portfolio& portfolio,
                                                       std::size_t window) const override {
    return intraday::TradingDay(briefings_, portfolio, window, {}).day_ahead_program();
  }

 private:
  [[nodiscard]] WindowResult run_alone(const Portfolio& portfolio, std::size_t window,
                                       const Monitor& monitor) const {
    const ScenarioSet& known = briefings_.bidding(0);
    std::vector<Member> members;
    for (std::size_t h = 0; const AssetSlot& slot : known.study().holdings) {
      const WindowContext context = known.context(window, h++);
      const auto sizes = slot.sizes_in(portfolio);
      if (sum(sizes) == 0) continue;
      members.push_back({Portfolio(portfolio.size()), Devices(context.steps.count, 1), slot.bus});
      std::ranges::copy(sizes, &members.back().portfolio[slot.first_size]);
      slot.asset->add_to(members.back().fleet, context, sizes);
    }
    const auto shares = daily_shares(known.window(window, portfolio), members);

    const Request request{.default_profiles = true};
    WindowResult total{.profits_eur = {0},
                       .auctions = std::vector<AuctionResult>(briefings_.rounds() + 1)};
    for (std::size_t i = 0; i < members.size(); ++i) {
      const WindowResult own =
          intraday::TradingDay(briefings_, members[i].portfolio, window, request, shares[i])
              .run(monitor);
      total.profits_eur[0] += own.profits_eur[0];
      for (std::size_t k = 0; k < own.auctions.size(); ++k) total.auctions[k] += own.auctions[k];
    }
    return total;
  }

  intraday::Briefings briefings_;
};

}  // namespace

std::unique_ptr<Strategy> make_intraday_strategy(const ScenarioSet& scenario_set) {
  return std::make_unique<IntradayStrategy>(scenario_set);
}

}  // namespace derfolio
