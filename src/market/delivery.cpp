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

/// The houses are declared at their mean. During an offer they are declared at their least
/// favourable, so that every scenario delivers it.
std::vector<double> declared_houses_mw(const Problem& problem,
                                       std::span<const ReserveAward> offers) {
  std::vector<double> declared(problem.steps());
  if (problem.fleet.meters.empty()) return declared;
  const ReserveUnit unit(problem);
  for (std::size_t t = 0; t < declared.size(); ++t) {
    const auto houses = unit.uncontrolled_mw.row(t);
    const auto [lowest, highest] = std::ranges::minmax(houses);
    declared[t] = mean(houses);
    for (const ReserveAward& offer : offers) {
      if (offer.offered_mw(t, 0) > 0)
        declared[t] = products.at(offer.product).up ? lowest : highest;
    }
  }
  return declared;
}

/// Shares out what is missing in a step among the calls in its direction.
void book_missing(const ReserveTerms& terms, Schedule& schedule, std::size_t t, std::size_t s,
                  bool up, Mw missing) {
  const auto takes_part = [&](const ReserveTrade& trade) {
    return products.at(trade.product).up == up;
  };
  double called_mw = 0;
  for (const ReserveTrade& trade : schedule.reserve)
    called_mw += takes_part(trade) ? trade.called_mw(t, s) : 0;
  for (ReserveTrade& trade : schedule.reserve) {
    if (!takes_part(trade)) continue;
    const Mw called(trade.called_mw(t, s));
    const auto [paid, undelivered] =
        settle_call(terms, called, called.value() / called_mw * missing);
    trade.called_mw(t, s) = paid.value();
    trade.undelivered_mw(t, s) = undelivered.value();
  }
}

double net_call_mw(const Schedule& schedule, std::size_t t, std::size_t s) {
  double mw = 0;
  for (const ReserveTrade& trade : schedule.reserve)
    mw += products[trade.product].sign() * trade.called_mw(t, s);
  return mw;
}

/// Terna's check, as Villa gives it in section 4.4.
void check_against_baseline(const Problem& problem, Schedule& schedule) {
  const ReserveUnit unit(problem);
  const auto houses_mw =
      problem.sold ? problem.sold->houses_mw : position_of(problem, schedule).houses_mw;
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
      called[t] = net_call_mw(schedule, t, s);
      baseline[t] = controlled + houses_mw[t];
      for (std::size_t a = 0; a < schedule.reserve.size(); ++a) {
        const ReserveTrade& trade = schedule.reserve[a];
        baseline[t] -= products.at(trade.product).sign() *
                       problem.reserve.auctions[a].activation(t, s) * trade.accepted_mw(t, s);
      }
      schedule.baseline_mw(t, s) = baseline[t];
    }
    const auto missing = undelivered_mw({baseline, called, metered}, look_back);
    for (std::size_t t = 0; t < problem.steps(); ++t) {
      if (missing[t] > 0)
        book_missing(problem.reserve, schedule, t, s, called[t] > 0, Mw(missing[t]));
    }
  }
}

/// Without a baseline, a call is missing as far as the portfolio's imbalance goes against it.
void check_against_position(const Problem& problem, Schedule& schedule) {
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    for (std::size_t s = 0; s < problem.scenarios(); ++s) {
      const double called = net_call_mw(schedule, t, s);
      const Matrix& against = called > 0 ? schedule.shortfall_mw : schedule.surplus_mw;
      const double missing = std::min(std::abs(called), against(t, s));
      if (missing > 0) book_missing(problem.reserve, schedule, t, s, called > 0, Mw(missing));
    }
  }
  if (problem.reserve.non_delivery == NonDelivery::penalty) settle(problem, schedule);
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

SettledCall settle_call(const ReserveTerms& terms, Mw called, Mw missing) {
  if (terms.non_delivery != NonDelivery::penalty) return {called, missing};
  constexpr Mw rounding(1e-9);
  return {called - missing, missing > terms.tolerance * called + rounding ? missing : Mw()};
}

void check_delivery(const Problem& problem, Schedule& schedule) {
  if (schedule.reserve.empty()) return;
  const bool declared = problem.reserve.non_delivery == NonDelivery::baseline;
  declared ? check_against_baseline(problem, schedule) : check_against_position(problem, schedule);
}

Position position_of(const Problem& problem, const Schedule& schedule) {
  Position position{.bids_mw = schedule.bid_mw, .trades = schedule.trades};
  for (const ReserveTrade& trade : schedule.reserve) {
    Matrix offered(problem.steps(), 1);
    for (std::size_t t = 0; t < offered.rows(); ++t)
      offered(t, 0) = trade.offered_mw(t, 0) > solver_trace_mw ? trade.offered_mw(t, 0) : 0;
    position.reserve.push_back({trade.product, trade.price_eur_per_mwh, offered, offered});
  }
  for (std::size_t p = 0; p < schedule.capacity.size(); ++p)
    position.capacity.push_back(
        {problem.capacity[p].price_eur_per_mw_hour, schedule.capacity[p].held_mw});
  if (!position.reserve.empty()) position.houses_mw = declared_houses_mw(problem, position.reserve);
  for (const DemandDispatch& demand : schedule.demands)
    position.profiles.push_back(demand.chosen());
  return position;
}

}  // namespace derfolio
