#include "derfolio/simulate/price_history.hpp"

#include <algorithm>
#include <utility>

namespace derfolio {
namespace {

PriceHistory::Means trailing_means(std::span<const double> series, std::size_t steps) {
  PriceHistory::Means means(series.size());
  double total = 0;
  for (std::size_t t = 1; t < series.size(); ++t) {
    total += series[t - 1] - (t > steps ? series[t - 1 - steps] : 0);
    means[t] = total / static_cast<double>(std::min(t, steps));
  }
  return means;
}

}  // namespace

PastDays::PastDays(const TimeGrid& grid, std::size_t days)
    : days_(days), steps_per_day_(static_cast<std::ptrdiff_t>(grid.steps_per_day())) {
  for (std::size_t t = 0; t < grid.steps(); ++t) {
    const Instant time = grid.time(t);
    offsets_.push_back((grid.zone().clock(time).time_since_epoch() - time.time_since_epoch()) /
                       grid.step());
  }
}

std::optional<double> PastDays::mean(std::span<const double> series, std::size_t step,
                                     std::size_t known) const {
  double total = 0;
  std::size_t count = 0;
  for (auto day = static_cast<std::ptrdiff_t>(step) - steps_per_day_; day >= 0 && count < days_;
       day -= steps_per_day_) {
    const auto then = day + offsets_[step] - offsets_[static_cast<std::size_t>(day)];
    if (then < 0 || std::cmp_greater_equal(then, known)) continue;
    total += series[static_cast<std::size_t>(then)];
    ++count;
  }
  if (count == 0) return {};
  return total / static_cast<double>(count);
}

PriceHistory::PriceHistory(const Study& study, std::span<const std::size_t> traded) {
  const TimeGrid& grid = study.grid;
  const ReserveMarket& market = study.market.reserve;
  const auto lead = static_cast<std::size_t>(market.lead / grid.step());
  for (const auto& [first, count] : grid.blocks({0, grid.steps()}, market.block))
    closure.resize(first + count, first - std::min(first, lead));
  const PastDays past(grid, market.history_days);
  const auto means = [&](std::span<const double> series, bool at_closure) {
    Means found(grid.steps());
    for (std::size_t t = 0; t < series.size(); ++t)
      found[t] = past.mean(series, t, at_closure ? closure[t] : t);
    return found;
  };
  for (const std::size_t p : traded) {
    const ReserveMarket::Auction& auction = market.auctions.at(p).value();
    reserve.at(p) = {
        means(auction.price_eur_per_mwh, true), means(auction.volume_mw, true),
        trailing_means(auction.price_eur_per_mwh, market.history_days * grid.steps_per_day())};
  }
  regulation_up = means(study.market.zone.up_eur_per_mwh, false);
  regulation_down = means(study.market.zone.down_eur_per_mwh, false);
}

}  // namespace derfolio
