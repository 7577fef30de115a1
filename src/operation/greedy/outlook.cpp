#include "operation/greedy/outlook.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

namespace derfolio::greedy {
namespace {

/// The day-ahead auction closes at noon, and its prices are out an hour later.
constexpr std::chrono::hours publication{13};

/// Looks back to the same time on the clock, across clock changes too.
class PastDays {
 public:
  PastDays(const TimeGrid& grid, std::size_t days)
      : days_(days), steps_per_day_(std::chrono::days(1) / grid.step()) {
    for (std::size_t t = 0; t < grid.steps(); ++t) {
      const Instant time = grid.time(t);
      offsets_.push_back((grid.zone().clock(time).time_since_epoch() - time.time_since_epoch()) /
                         grid.step());
    }
  }

  /// For each step, the mean over the last days that are `known`.
  [[nodiscard]] Guess means(std::span<const double> series,
                            std::span<const std::size_t> known) const {
    Guess result(known.size());
    for (std::size_t t = 0; t < series.size(); ++t) {
      double total = 0;
      std::size_t count = 0;
      for (auto day = static_cast<std::ptrdiff_t>(t) - steps_per_day_; day >= 0 && count < days_;
           day -= steps_per_day_) {
        const auto step = day + offsets_[t] - offsets_[static_cast<std::size_t>(day)];
        if (step < 0 || std::cmp_greater_equal(step, known[t])) continue;
        total += series[static_cast<std::size_t>(step)];
        ++count;
      }
      if (count > 0) result[t] = total / static_cast<double>(count);
    }
    return result;
  }

  [[nodiscard]] std::size_t steps() const {
    return days_ * static_cast<std::size_t>(steps_per_day_);
  }

 private:
  std::size_t days_;
  std::ptrdiff_t steps_per_day_;
  std::vector<std::ptrdiff_t> offsets_;  ///< From UTC, in steps.
};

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
  for (const auto& [start, count] : grid.blocks({0, grid.steps()}, reserve.block)) {
    const Date day_before = grid.date(start) - std::chrono::days(1);
    const bool known =
        grid.time(start) - reserve.lead >= grid.zone().instants(day_before + publication).first;
    outlook.closure.resize(start + count, start - std::min(start, lead));
    outlook.price_is_known.resize(start + count, known);
  }
}

void add_auction(const PastDays& past, const ReserveMarket::Auction& auction,
                 const Product& product, Outlook& outlook) {
  const Guess prices = past.means(auction.price_eur_per_mwh, outlook.closure);
  const Guess volumes = past.means(auction.volume_mw, outlook.closure);
  const Guess recent = trailing_means(auction.price_eur_per_mwh, past.steps());
  for (std::size_t t = 0; t < prices.size(); ++t) {
    auto& terms =
        (product.up ? outlook.desks[t].up : outlook.desks[t].down).terms.at(product.service);
    if (const auto mean = recent[t]) terms.recent = product.sign() * *mean;
    if (!auction.bid_eur_per_mwh.empty()) {
      terms.bid = product.sign() * auction.bid_eur_per_mwh[t];
    } else if (const auto usual = prices[t]) {
      // So a factor above 1 raises a negative price too.
      terms.bid = product.sign() * (*usual + (auction.price_factor - 1) * std::abs(*usual));
    } else {
      continue;
    }
    terms.usual_mw = volumes[t].value_or(0);
    terms.quantity_factor = auction.quantity_factor;
    terms.called = auction.called[t];
    const bool accepted = is_accepted(terms.bid, product.sign() * auction.price_eur_per_mwh[t]);
    terms.room_mw = accepted ? auction.volume_mw[t] : 0;
  }
}

}  // namespace

Outlook::Outlook(const Study& study)
    : steps_per_day(static_cast<std::size_t>(std::chrono::days(1) / study.grid.step())) {
  const ReserveMarket& reserve = study.market.reserve;
  find_closures(study.grid, reserve, *this);
  const PastDays past(study.grid, reserve.history_days);
  const bool bids =
      study.strategy == StrategyKind::greedy || study.strategy == StrategyKind::self_consumption;
  desks.resize(study.grid.steps());
  for (std::size_t p = 0; p < products.size(); ++p) {
    const auto& auction = reserve.auctions.at(p);
    if (!auction || !bids) continue;
    offered.push_back(p);
    add_auction(past, *auction, products.at(p), *this);
  }
  std::vector<std::size_t> now(study.grid.steps());
  std::iota(now.begin(), now.end(), 0);
  up_eur_per_mwh = past.means(study.market.zone.up_eur_per_mwh, now);
  down_eur_per_mwh = past.means(study.market.zone.down_eur_per_mwh, now);
}

}  // namespace derfolio::greedy
