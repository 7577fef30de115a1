#include "operation/greedy/outlook.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace derfolio::greedy {
namespace {

/// The day-ahead auction closes at noon, and its prices are out an hour later.
constexpr std::chrono::hours publication{13};

/// For each step, the mean at that time of day over the last days that are `known`.
Guess usual_values(std::span<const double> series, std::span<const std::size_t> known,
                   std::size_t steps_per_day, std::size_t days) {
  Guess means(known.size());
  for (std::size_t t = 0; t < series.size(); ++t) {
    double total = 0;
    std::size_t count = 0;
    for (std::size_t back = steps_per_day; back <= t && count < days; back += steps_per_day) {
      if (t - back >= known[t]) continue;
      total += series[t - back];
      ++count;
    }
    if (count > 0) means[t] = total / static_cast<double>(count);
  }
  return means;
}

Guess trailing_means(std::span<const double> series, std::size_t steps) {
  Guess means(series.size());
  double total = 0;
  for (std::size_t t = 1; t < series.size(); ++t) {
    total += series[t - 1] - (t > steps ? series[t - 1 - steps] : 0);
    means[t] = total / static_cast<double>(std::min(t, steps));
  }
  return means;
}

void find_closures(const TimeGrid& grid, const ReserveMarket& reserve, Outlook& outlook) {
  const auto lead = static_cast<std::size_t>(reserve.lead / grid.step());
  const auto block_of = [&](std::size_t t) {
    return grid.zone().clock(grid.time(t)).time_since_epoch() / reserve.block;
  };
  std::size_t start = 0;
  bool known = false;
  for (std::size_t t = 0; t < grid.steps(); ++t) {
    if (t == 0 || block_of(t) != block_of(start)) {
      start = t;
      const Date day_before = grid.date(t) - std::chrono::days(1);
      known = grid.time(t) - reserve.lead >= grid.zone().instants(day_before + publication).first;
    }
    outlook.closure.push_back(start - std::min(start, lead));
    outlook.price_is_known.push_back(known);
  }
}

}  // namespace

Outlook::Outlook(const Study& study)
    : steps_per_day(static_cast<std::size_t>(std::chrono::days(1) / study.grid.step())) {
  const ReserveMarket& reserve = study.market.reserve;
  find_closures(study.grid, reserve, *this);
  const auto usual = [&](std::span<const double> series, std::span<const std::size_t> known) {
    return usual_values(series, known, steps_per_day, reserve.history_days);
  };
  for (std::size_t p = 0; p < products.size(); ++p) {
    const auto& market = reserve.auctions.at(p);
    if (!market || study.strategy != StrategyKind::greedy) continue;
    Auction& auction = auctions.at(p).emplace();
    auction.bid_eur_per_mwh = usual(market->price_eur_per_mwh, closure);
    for (auto& bid : auction.bid_eur_per_mwh) {
      // So a factor above 1 raises a negative price too.
      if (bid) *bid += (market->price_factor - 1) * std::abs(*bid);
    }
    for (const auto& volume : usual(market->volume_mw, closure)) {
      auction.usual_volume_mw.push_back(volume.value_or(0));
    }
    auction.recent_eur_per_mwh =
        trailing_means(market->price_eur_per_mwh, reserve.history_days * steps_per_day);
  }
  std::vector<std::size_t> now(study.grid.steps());
  std::iota(now.begin(), now.end(), 0);
  up_eur_per_mwh = usual(study.market.zone.up_eur_per_mwh, now);
  down_eur_per_mwh = usual(study.market.zone.down_eur_per_mwh, now);
}

}  // namespace derfolio::greedy
