#include "operation/intraday/briefings.hpp"

#include <algorithm>
#include <utility>

namespace derfolio::intraday {

Briefings::Briefings(const Study& study) : study_(&study) {
  std::vector<Forecasts> by_round(1);
  for (const Source* source : study.sources()) by_round[0].push_back(source->forecast);
  // What pool owners pay follows the real price. The bids have `price_eur_per_mwh`.
  by_round[0][0] = study.market.day_ahead.outturn();
  for (const IntradayAuction& auction : study.market.intraday) {
    Forecasts latest = by_round.back();
    for (std::size_t i = 0; i < latest.size(); ++i) {
      if (!auction.forecasts[i].empty()) latest[i] = auction.forecasts[i];
    }
    by_round.push_back(std::move(latest));
  }
  const Forecasts real = outturns(by_round);
  for (std::size_t round = 0; round < by_round.size(); ++round) {
    bidding_.push_back(view(by_round[round], real, round));
    delivering_.push_back(view(by_round[round], real, round + 1));
  }
}

std::size_t Briefings::first_step(std::size_t round, std::size_t window) const {
  const TimeGrid& grid = study_->grid;
  const StepRange day = grid.windows()[window];
  if (round == 0) return 0;
  if (round > study_->market.intraday.size()) return day.count;
  const auto opens = grid.date(day.first) + study_->market.intraday[round - 1].from;
  std::size_t t = 0;
  while (t < day.count && grid.zone().clock(grid.time(day.first + t)) < opens) ++t;
  return t;
}

bool Briefings::is_surprised(std::size_t round, std::size_t window) const {
  const StepRange day = study_->grid.windows()[window];
  return !std::ranges::equal(bidding_[round].scenarios(), delivering_[round].scenarios(),
                             [&](const Matrix& expected, const Matrix& real) {
                               return std::ranges::equal(expected.row(day.first, day.count),
                                                         real.row(day.first, day.count));
                             });
}

const std::vector<double>& Briefings::price_eur_per_mwh(std::size_t round) const {
  const Market& market = study_->market;
  return round == 0 ? market.day_ahead.forecast : market.intraday[round - 1].price_eur_per_mwh;
}

// Where a source has no `actual`, the last forecast for a step comes true.
Briefings::Forecasts Briefings::outturns(const std::vector<Forecasts>& by_round) const {
  Forecasts real = by_round[0];
  const auto& days = study_->grid.windows();
  for (std::size_t round = 1; round < by_round.size(); ++round) {
    for (std::size_t w = 0; w < days.size(); ++w) {
      for (std::size_t t = days[w].first + first_step(round, w); t < days[w].end(); ++t) {
        for (std::size_t i = 0; i < real.size(); ++i) real[i][t] = by_round[round][i][t];
      }
    }
  }
  for (std::size_t i = 0; const Source* source : study_->sources()) {
    if (!source->actual.empty()) real[i] = source->actual;
    ++i;
  }
  return real;
}

ScenarioSet Briefings::view(const Forecasts& forecasts, const Forecasts& outturns,
                            std::size_t until_round) const {
  std::vector known(forecasts.size(), Matrix(study_->grid.steps(), 1));
  for (std::size_t w = 0; const StepRange day : study_->grid.windows()) {
    const std::size_t now = day.first + first_step(until_round, w++);
    for (std::size_t i = 0; i < known.size(); ++i) {
      for (std::size_t t = day.first; t < day.end(); ++t)
        known[i](t, 0) = (t < now ? outturns : forecasts)[i][t];
    }
  }
  return {*study_, std::move(known)};
}

}  // namespace derfolio::intraday
