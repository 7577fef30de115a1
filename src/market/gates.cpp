#include "derfolio/market/gates.hpp"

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
