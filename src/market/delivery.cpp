// Terna's check, as Villa gives it in section 4.4.
#include "derfolio/market/delivery.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

constexpr double look_back_hours = 2;
constexpr double solver_trace_mw = 1e-7;

double controlled_mw(const ReserveUnit& unit, const Schedule& schedule, std::size_t t,
                     std::size_t s) {
  double mw = 0;
  for (const std::size_t i : unit.generators) mw += schedule.generated_mw[i](t, s);
  for (const std::size_t i : unit.stores)
    mw += schedule.stores[i].discharge_mw(t, s) - schedule.stores[i].charge_mw(t, s);
  return mw;
}

/// The houses are declared at their mean. During a call they are declared at their least
/// favourable, so that every scenario delivers it.
Pledges pledges_of(const ReserveUnit& unit, const Schedule& schedule) {
  Pledges pledges{.offers_mw = std::vector<std::vector<double>>(schedule.reserve.size())};
  for (std::size_t t = 0; t < unit.uncontrolled_mw.rows(); ++t) {
    const auto houses = unit.uncontrolled_mw.row(t);
    pledges.houses_mw.push_back(mean(houses));
    for (std::size_t a = 0; a < schedule.reserve.size(); ++a) {
      const ReserveTrade& trade = schedule.reserve[a];
      const bool offered = trade.offered_mw(t, 0) > solver_trace_mw;
      pledges.offers_mw[a].push_back(offered ? trade.offered_mw(t, 0) : 0);
      const auto [lowest, highest] = std::ranges::minmax(houses);
      if (offered) pledges.houses_mw[t] = products.at(trade.product).up ? lowest : highest;
    }
  }
  return pledges;
}

}  // namespace

ReserveUnit::ReserveUnit(const Problem& problem)
    : uncontrolled_mw(problem.steps(), problem.scenarios()) {
  const auto takes_part = [&](Serves serves) {
    return std::ranges::any_of(problem.reserve.auctions, [&](const auto& auction) {
      return serves.at(products.at(auction.product).service);
    });
  };
  const Devices& fleet = problem.fleet;
  for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
    if (takes_part(fleet.stores[i].serves)) stores.push_back(i);
  }
  for (std::size_t i = 0; i < fleet.generators.size(); ++i) {
    if (takes_part(fleet.generators[i].serves)) generators.push_back(i);
  }
  for (const Meter& meter : fleet.meters) {
    if (!takes_part(fleet.stores[meter.store].serves)) continue;
    add_scaled(uncontrolled_mw.values(), 1, meter.pv_mw.values());
    add_scaled(uncontrolled_mw.values(), -1, meter.load_mw.values());
  }
}

std::vector<double> undelivered_mw(const Metering& metering, std::size_t look_back) {
  const auto& [baseline, called, metered] = metering;
  std::vector<double> errors;
  std::vector<double> missing(called.size());
  double earlier_error = 0;
  for (std::size_t t = 0; t < called.size(); ++t) {
    const bool begins = t > 0 && called[t] * called[t - 1] < solver_trace_mw * solver_trace_mw;
    if (begins) earlier_error = mean(std::span(errors).last(std::min(t, look_back)));
    errors.push_back(metered[t] - baseline[t] - called[t]);
    const double sign = called[t] > 0 ? 1 : -1;
    const double lack = std::max(0.0, sign * earlier_error) - sign * errors[t];
    if (lack > solver_trace_mw) missing[t] = std::min(lack, std::abs(called[t]));
  }
  return missing;
}

Pledges check_delivery(const Problem& problem, Schedule& schedule) {
  if (schedule.reserve.empty()) return {};
  const ReserveUnit unit(problem);
  Pledges pledges = problem.pledges ? *problem.pledges : pledges_of(unit, schedule);
  const auto look_back =
      static_cast<std::size_t>(std::lround(look_back_hours / problem.prices.step_hours));
  schedule.baseline_mw = Matrix(problem.steps(), problem.scenarios());
  for (std::size_t s = 0; s < problem.scenarios(); ++s) {
    std::vector<double> baseline(problem.steps());
    std::vector<double> called(problem.steps());
    std::vector<double> metered(problem.steps());
    for (std::size_t t = 0; t < problem.steps(); ++t) {
      const double controlled = controlled_mw(unit, schedule, t, s);
      metered[t] = controlled + unit.uncontrolled_mw(t, s);
      baseline[t] = controlled + pledges.houses_mw[t];
      for (std::size_t a = 0; a < schedule.reserve.size(); ++a) {
        const ReserveTrade& trade = schedule.reserve[a];
        const double sign = products.at(trade.product).sign();
        called[t] += sign * trade.called_mw(t, s);
        baseline[t] -=
            sign * problem.reserve.auctions[a].activation(t, s) * trade.accepted_mw(t, s);
      }
      schedule.baseline_mw(t, s) = baseline[t];
    }
    const auto missing = undelivered_mw({baseline, called, metered}, look_back);
    for (ReserveTrade& trade : schedule.reserve) {
      for (std::size_t t = 0; t < problem.steps(); ++t) {
        if (missing[t] > 0)
          trade.undelivered_mw(t, s) = missing[t] * trade.called_mw(t, s) / std::abs(called[t]);
      }
    }
  }
  return pledges;
}

}  // namespace derfolio
