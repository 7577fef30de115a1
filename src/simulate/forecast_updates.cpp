#include "derfolio/simulate/forecast_updates.hpp"

#include <algorithm>

#include "derfolio/market/gates.hpp"

namespace derfolio {

ForecastUpdates::ForecastUpdates(const Study& study)
    : by_round_(forecasts_by_round(study)), outturn_(study, outturns(study, by_round_)) {}

std::vector<ForecastUpdates::Forecasts> ForecastUpdates::forecasts_by_round(const Study& study) {
  std::vector<Forecasts> by_round(1);
  for (const Source* source : study.sources()) by_round[0].push_back(source->forecast);
  for (const IntradayAuction& auction : study.market.intraday) {
    Forecasts latest = by_round.back();
    for (std::size_t i = 0; i < latest.size(); ++i) {
      if (!auction.forecasts[i].empty()) latest[i] = auction.forecasts[i];
    }
    by_round.push_back(std::move(latest));
  }
  return by_round;
}

std::vector<Matrix> ForecastUpdates::outturns(const Study& study,
                                              const std::vector<Forecasts>& by_round) {
  std::vector<Matrix> real;
  const auto gates = intraday_gates(study.market, study.grid);
  for (const Source* source : study.sources()) {
    const std::size_t i = real.size();
    Matrix& values = real.emplace_back(source->outturn_scenario());
    if (!source->actual.empty()) continue;
    for (const Gate& gate : gates)
      std::ranges::copy(gate.delivery.of(by_round[gate.auction + 1][i]),
                        &values(gate.delivery.first, 0));
  }
  return real;
}

std::vector<Matrix> ForecastUpdates::outputs(std::size_t round, StepRange day,
                                             std::size_t measured) const {
  std::vector<Matrix> all;
  for (std::size_t i = 1; i < by_round_[round].size(); ++i) {
    Matrix& values = all.emplace_back(day.of(outturn_.scenarios()[i]));
    for (std::size_t t = std::max(day.first, measured); t < day.end(); ++t)
      values(t - day.first, 0) = by_round_[round][i][t];
  }
  return all;
}

}  // namespace derfolio
