// What `Information` forecasts for the steps that are still to come.
#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "derfolio/core/statistics.hpp"
#include "derfolio/simulate/information.hpp"

namespace derfolio {
namespace {

/// The noise in the mean of a few scenarios would be traded on.
void centre(std::span<double> scenarios, double forecast) {
  const auto [lowest, highest] = std::ranges::minmax(scenarios);
  const double shift = forecast - mean(scenarios);
  for (double& value : scenarios) value = lowest == highest ? forecast : value + shift;
}

bool is_certain(const Matrix& table) {
  for (std::size_t t = 0; t < table.rows(); ++t) {
    if (std::ranges::adjacent_find(table.row(t), std::not_equal_to()) != table.row(t).end())
      return false;
  }
  return true;
}

bool is_certain(const Problem& problem) {
  const Devices& devices = problem.fleet;
  const auto sunny = [](const Generator& plant) {
    return !plant.solar || is_certain(plant.solar->heat_mw);
  };
  const auto steady = [](const Meter& meter) {
    return is_certain(meter.load_mw) && is_certain(meter.pv_mw);
  };
  return is_certain(problem.prices.day_ahead) && is_certain(devices.output_mw) &&
         std::ranges::all_of(devices.generators, sunny) &&
         std::ranges::all_of(devices.meters, steady);
}

/// The load or the PV of a pool's mean house, in kW.
struct HouseSeries {
  const std::vector<double>& actual;
  const std::vector<double>& forecast;
  Houses::Forecast kind;
  std::size_t measured;
  std::size_t steps_per_day;

  /// Each of several scenarios adds the errors of another day in the last two weeks.
  void expect(std::size_t step, std::span<double> scenarios) const {
    std::ranges::fill(scenarios, actual[step]);
    if (step < measured || kind == Houses::Forecast::certain) return;
    constexpr std::size_t days = 14;
    for (std::size_t s = 0; s < scenarios.size(); ++s) {
      const std::size_t back = (2 + s % days) * steps_per_day;
      scenarios[s] =
          back <= step && step - back < measured ? actual[step - back] - forecast[step - back] : 0;
    }
    // The mean of the past week is complete only a day ahead. Until then the last one stands in.
    std::size_t known = step;
    while (kind == Houses::Forecast::past_week && known >= measured + steps_per_day)
      known -= steps_per_day;
    centre(scenarios, forecast[known]);
  }
};

}  // namespace

EurPerMwh Information::price_forecast(std::size_t step) const {
  require(step < forecasts_end_, "the price forecast", step);
  return EurPerMwh(sources_.front()->forecast[step]);
}

// The auctions of all earlier days have closed by this day's gate.
EurPerMwh Information::intraday_price_forecast(std::size_t auction, std::size_t step) const {
  const IntradayAuction& own = study_->market.intraday[auction];
  const double day_ahead = day_ahead_prices(step)[0];
  if (!own.price_forecast.empty()) return EurPerMwh(own.price_forecast[step]);
  constexpr int days = 14;
  const ClockTime clock = time().zone().clock(time().time(step));
  std::vector<double> differences;
  for (int back = 1; back <= days; ++back) {
    const auto since_start =
        time().zone().instants(clock - std::chrono::days(back)).first - time().time(0);
    if (since_start.count() < 0) break;
    const auto earlier = static_cast<std::size_t>(since_start / time().step());
    if (!std::isnan(own.price_eur_per_mwh[earlier]))
      differences.push_back(own.price_eur_per_mwh[earlier] - day_ahead_prices(earlier)[0]);
  }
  return EurPerMwh(day_ahead + (differences.empty() ? 0 : mean(differences)));
}

// A persistence forecast of the morning repeats the morning before, which an early gate has not
// seen.
double Information::forecast_of(std::size_t source, std::size_t step) const {
  const Source& own = *sources_[source];
  const std::size_t day = time().steps_per_day();
  const bool is_early =
      source > 0 && own.persists && step >= day + measured_ && time().clock_hour(step) < 12;
  return own.forecast[is_early ? step - day : step];
}

std::optional<double> Information::update_of(std::size_t source, std::size_t step) const {
  std::optional<double> newest;
  for (const Gate* gate : intraday_gates_) {
    const auto& update = study_->market.intraday[gate->auction].forecasts[source];
    if (!update.empty() && gate->delivery.first <= step && step < gate->delivery.end())
      newest = update[step];
  }
  return newest;
}

Mw Information::site_forecast(std::size_t step, Sites sites) const {
  require(step < forecasts_end_, "the forecast", step);
  Mw total;
  for (const auto& [source, size_mw] : sites_) {
    if (sites == Sites::all || sources_[source]->persists)
      total += Mw(size_mw * sources_[source]->forecast[step]);
  }
  return total;
}

std::span<const double> Information::house_forecast_kw(std::size_t meter, StepRange steps) const {
  require(steps.end() <= forecasts_end_, "the houses' forecast", steps.end() - 1);
  return households_[meter]->households()->houses().need_forecast_kw.row(steps.first, steps.count);
}

Problem Information::problem_on(StepRange steps, std::vector<Matrix> sources) const {
  const Market::Rule rule = is_foreseeable(truth_->rule()) ? truth_->rule() : Market::Rule::spread;
  Prices prices = prices_of(study_->market, rule, steps.first, std::move(sources.front()),
                            Hours(time().step_hours()));
  prices.unserved_eur_per_mwh = study_->operation.unserved_eur_per_mwh;
  Conditions conditions{.steps = steps, .prices = prices};
  conditions.set_outputs(std::span(sources).subspan(1));
  Problem problem = problem_of(*study_, *portfolio_, conditions, *what_if_);
  expect_houses(problem, steps);
  for (std::size_t p = 0; p < problem.capacity.size(); ++p) {
    const CapacityMarket::Calls& real = study_->market.capacity[p].real;
    for (std::size_t t = steps.first; t < std::min(measured_, steps.end()); ++t) {
      problem.capacity[p].called_up[t - steps.first] = real.up[t];
      problem.capacity[p].called_down[t - steps.first] = real.down[t];
    }
  }
  if (environment_->method() == Method::predictive)
    problem.reserve = expected_reserve(steps, problem.scenarios());
  return problem;
}

void Information::expect_houses(Problem& problem, StepRange steps) const {
  for (std::size_t i = 0; i < households_.size(); ++i) {
    const HouseholdPool& pool = *households_[i]->households();
    const Houses& houses = pool.houses();
    const double mw_per_kw = mega_per_kilo * (*portfolio_)[households_[i]->first_size];
    const auto fill = [&](Matrix& table, const HouseSeries& series) {
      for (std::size_t t = 0; t < steps.count; ++t) series.expect(steps.first + t, table.row(t));
      for (double& power : table.values()) power = mw_per_kw * std::max(0.0, power);
    };
    Meter& meter = problem.fleet.meters[i];
    const std::size_t day = time().steps_per_day();
    fill(meter.load_mw,
         {houses.mean.load_kw, houses.mean.load_forecast_kw, houses.load_forecast, measured_, day});
    fill(meter.pv_mw,
         {houses.mean.pv_kw, houses.mean.pv_forecast_kw, houses.pv_forecast, measured_, day});
    for (std::size_t t = 0; t < steps.count; ++t) {
      if (pool.tariff().sells_at_market[steps.first + t])
        meter.sell_eur_per_mwh[t] = mean(problem.prices.day_ahead.row(t));
    }
  }
}

// Series from files are expected to be what they were at that time on the last days. Until there is
// such a day, the auction has no volume.
ReserveTerms Information::expected_reserve(StepRange steps, std::size_t scenarios) const {
  const ReserveMarket& market = study_->market.reserve;
  ReserveTerms terms = market.terms(traded(), time(), steps, scenarios, false);
  for (ReserveTerms::Auction& auction : terms.auctions) {
    const ReserveMarket::Auction& real = market.auctions.at(auction.product).value();
    for (std::size_t t = 0; t < steps.count && !real.repeats_daily; ++t) {
      const std::size_t step = steps.first + t;
      const auto usual = [&](const std::vector<double>& series) {
        return environment_->past_days().mean(series, step, ended_).value_or(0);
      };
      const EurPerMwh price(auction.price_eur_per_mwh[t] = usual(real.price_eur_per_mwh));
      const auto& marginal = real.marginal_eur_per_mwh;
      auction.penalty_eur_per_mwh[t] =
          market.fee(auction.product, price, marginal.empty() ? price : EurPerMwh(usual(marginal)))
              .value();
      auction.capacity_eur_per_mw_hour[t] = usual(real.capacity_eur_per_mw_hour);
      auction.volume_mw[t] = usual(real.volume_mw);
      if (step >= measured_) std::ranges::fill(auction.activation.row(t), usual(real.called));
    }
  }
  return terms;
}

Problem Information::forecast(StepRange steps) const {
  require(steps.end() <= forecasts_end_, "the forecast", steps.end() - 1);
  std::vector sources(sources_.size(), Matrix(steps.count, 1));
  const bool predicts = environment_->method() == Method::predictive;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (std::size_t t = steps.first; t < steps.end(); ++t)
      sources[i](t - steps.first, 0) = predicts ? forecast_of(i, t) : sources_[i]->forecast[t];
  }
  return problem_on(steps, std::move(sources));
}

Problem Information::expected(StepRange steps) const {
  require(steps.end() <= forecasts_end_, "the forecast", steps.end() - 1);
  std::vector sources(sources_.size(), Matrix(steps.count, 1));
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const auto& nowcast = environment_->errors().nowcasts[i];
    const std::size_t known = i == 0 ? prices_end_ : measured_;
    for (std::size_t t = steps.first; t < steps.end(); ++t) {
      double& value = sources[i](t - steps.first, 0);
      if (t < known) {
        value = truth_->scenarios()[i](t, 0);
      } else if (const auto update = update_of(i, t)) {
        value = *update;
      } else {
        value = nowcast ? nowcast->expected(t, known) : sources_[i]->forecast[t];
      }
    }
  }
  return problem_on(steps, std::move(sources));
}

Problem Information::forecast_scenarios(StepRange steps) const {
  require(steps.end() <= forecasts_end_, "the forecast", steps.end() - 1);
  std::vector<Matrix> sources;
  for (const Matrix& drawn : environment_->errors().drawn->scenarios()) {
    const Source& source = *sources_[sources.size()];
    Matrix& values = sources.emplace_back(steps.of(drawn));
    for (std::size_t t = 0; t < steps.count; ++t)
      centre(values.row(t), source.forecast[steps.first + t]);
    for (double& value : values.values()) value = source.possible(value);
  }
  Problem problem = problem_on(steps, std::move(sources));
  return is_certain(problem) ? forecast(steps) : problem;
}

Problem Information::latest(StepRange day, std::size_t until) const {
  require(day.end() <= forecasts_end_, "the forecast", day.end() - 1);
  require(until <= std::max(day.first, measured_), "the output", until - 1);
  require(round_ == 0 || foresight_ == Foresight::intraday, "the auction's price", ended_);
  const Market& market = study_->market;
  const auto& prices =
      round_ == 0 ? market.day_ahead.forecast : market.intraday[round_ - 1].price_eur_per_mwh;
  auto sources = environment_->updates().outputs(round_, day, until);
  sources.insert(sources.begin(), Matrix(day.count, 1));
  std::ranges::copy(day.of(prices), sources.front().values().begin());
  Problem problem = problem_on(day, sources);
  // Whatever the study's rule, an auction weighs an imbalance by the spread.
  problem.prices = prices_of(market, Market::Rule::spread, day.first, std::move(sources.front()),
                             problem.step_length());
  return problem;
}

}  // namespace derfolio
