#include "derfolio/market/gates.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace derfolio {
namespace {

Instant on_the_day_before(const TimeGrid& grid, std::size_t step, Minutes clock) {
  return grid.zone().instants(grid.date(step) - std::chrono::days(1) + clock).first;
}

}  // namespace

Instant publication_of_prices(const Market& market, const TimeGrid& grid, std::size_t step) {
  return on_the_day_before(grid, step, market.day_ahead_gate + std::chrono::hours(1));
}

std::vector<Gate> day_ahead_gates(const Market& market, const TimeGrid& grid,
                                  std::span<const StepRange> periods) {
  std::vector<Gate> gates;
  for (const StepRange& period : periods) {
    const Instant closes = on_the_day_before(grid, period.first, market.day_ahead_gate);
    gates.push_back({Gate::Kind::day_ahead, closes, period, period.end()});
  }
  return gates;
}

std::vector<Gate> reserve_gates(const ReserveRules& rules, const TimeGrid& grid,
                                std::span<const StepRange> periods) {
  std::vector<Gate> gates;
  auto period = periods.begin();
  for (const StepRange& block : grid.blocks({0, grid.steps()}, rules.block)) {
    while (period->end() <= block.first) ++period;
    gates.push_back(
        {Gate::Kind::reserve, grid.time(block.first) - rules.lead, block, period->end()});
  }
  return gates;
}

std::size_t first_traded_step(const IntradayAuction& auction, const TimeGrid& grid, StepRange day) {
  const auto opens = grid.date(day.first) + auction.from;
  std::size_t t = 0;
  // Where a clock change skips the last hour, its auction trades the step before.
  while (t + 1 < day.count && grid.zone().clock(grid.time(day.first + t)) < opens) ++t;
  return t;
}

std::vector<Gate> intraday_gates(const Market& market, const TimeGrid& grid) {
  std::vector<Gate> gates;
  for (const StepRange& day : grid.windows()) {
    for (std::size_t a = 0; a < market.intraday.size(); ++a) {
      const std::size_t t = first_traded_step(market.intraday[a], grid, day);
      const StepRange rest{day.first + t, day.count - t};
      gates.push_back({Gate::Kind::intraday, grid.time(rest.first), rest, day.end(), a});
    }
  }
  return gates;
}

bool takes_place(const IntradayAuction& auction, const TimeGrid& grid, StepRange day) {
  const auto prices = std::span(auction.price_eur_per_mwh).subspan(day.first, day.count);
  return std::ranges::none_of(prices.subspan(first_traded_step(auction, grid, day)),
                              [](double price) { return std::isnan(price); });
}

std::vector<Gate> timed_intraday_gates(const Market& market, const TimeGrid& grid,
                                       std::span<const StepRange> days) {
  std::vector<Gate> gates;
  for (const StepRange& day : days) {
    for (std::size_t a = 0; a < market.intraday.size(); ++a) {
      const IntradayAuction& auction = market.intraday[a];
      if (!takes_place(auction, grid, day)) continue;
      const std::size_t t = first_traded_step(auction, grid, day);
      const Instant closes =
          std::min(grid.zone().instants(grid.date(day.first) + auction.gate).first,
                   grid.time(day.first + t));
      gates.push_back({Gate::Kind::intraday, closes, {day.first + t, day.count - t}, day.end(), a});
    }
  }
  return gates;
}

std::vector<Gate> capacity_gates(const Market& market, const TimeGrid& grid,
                                 std::span<const StepRange> days) {
  std::map<Minutes, std::vector<std::size_t>> by_hour;
  for (std::size_t p = 0; p < market.capacity.size(); ++p)
    by_hour[market.capacity[p].gate].push_back(p);
  std::vector<Gate> gates;
  for (const StepRange& day : days) {
    for (const auto& [hour, markets] : by_hour)
      gates.push_back({Gate::Kind::capacity, on_the_day_before(grid, day.first, hour), day,
                       day.end(), 0, markets});
  }
  return gates;
}

std::vector<Gate> rolling_gates(const TimeGrid& grid, Minutes length) {
  std::vector<Gate> gates;
  for (const StepRange& window : grid.windows()) {
    for (const auto& [first, count] : grid.blocks(window, length)) {
      const StepRange stretch{window.first + first, count};
      gates.push_back({Gate::Kind::day_ahead, grid.time(stretch.first), stretch, window.end()});
    }
  }
  return gates;
}

}  // namespace derfolio
