// The intraday strategy with each asset as a balance group of its own.
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>

#include "derfolio/core/statistics.hpp"
#include "derfolio/model/grid_shares.hpp"
#include "score/breakdowns.hpp"

namespace derfolio {
namespace {

/// One asset on its own, and what it wants of the grid.
struct Member {
  Portfolio portfolio;
  Devices devices;
  std::size_t bus;

  /// A demand needs the range of its default profile. Any other asset could use that of its bids.
  [[nodiscard]] GridClaim claim(std::size_t step) const {
    if (devices.demands.empty())
      return {bus, std::ranges::min(devices.bid_low_mw), std::ranges::max(devices.bid_high_mw)};
    const Demand& demand = devices.demands.front();
    const double load_mw = demand.profiles.front().load_mw[step];
    return {bus, -(1 + demand.tolerance_up) * load_mw, -(1 - demand.tolerance_down) * load_mw,
            true};
  }
};

std::vector<Member> members_of(const ScenarioSet& scenario_set, const Portfolio& portfolio,
                               std::size_t window) {
  std::vector<Member> members;
  for (std::size_t i = 0; const AssetSlot& slot : scenario_set.study().holdings) {
    const WindowContext context = scenario_set.context(window, i++);
    const auto sizes = slot.sizes_in(portfolio);
    if (sum(sizes) == 0) continue;
    members.push_back({Portfolio(portfolio.size()), Devices(context.steps.count, 1), slot.bus});
    std::ranges::copy(sizes, &members.back().portfolio[slot.first_size]);
    slot.asset->add_to(members.back().devices, context, sizes);
  }
  return members;
}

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

}  // namespace

std::vector<WindowResult> trade_alone(const Evaluator& evaluator, const Portfolio& portfolio,
                                      Monitor& monitor) {
  const ScenarioSet& scenario_set = evaluator.scenario_set();
  const std::vector<AuctionResult> nothing(evaluator.study().market.intraday.size() + 2);
  std::vector days(evaluator.study().grid.windows().size(), WindowResult{.auctions = nothing});
  std::atomic<double> done = 0;
  const auto trade_day = [&](std::size_t window) {
    const auto members = members_of(scenario_set, portfolio, window);
    const auto shares = daily_shares(scenario_set.window(window, portfolio), members);
    for (std::size_t i = 0; i < members.size(); ++i) {
      const Request request{.what_if = {.default_profiles = true, .share = shares[i]}};
      const WindowResult own = evaluator.run_window(members[i].portfolio, window, request, monitor);
      for (std::size_t k = 0; k < nothing.size(); ++k) days[window].auctions[k] += own.auctions[k];
    }
    monitor.progress("Each asset alone", done += 1 / static_cast<double>(days.size()));
  };
  tbb::parallel_for(std::size_t{0}, days.size(), trade_day, tbb::simple_partitioner());
  return days;
}

}  // namespace derfolio
