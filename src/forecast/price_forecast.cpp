#include "derfolio/forecast/price_forecast.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>

#include "forecast/regression.hpp"

namespace derfolio {
namespace forecast {
namespace {

using Basis = PriceForecast::Basis;

/// The days before the first one that is asked for, whose forecasts tell the spread.
constexpr std::size_t warm_up_days = 28;

Day at_each_slot(const Day& hours, Eigen::Index slots_per_hour) {
  return hours.transpose().replicate(slots_per_hour, 1).eval().reshaped();
}

/// Tries each basis in turn, for the days that the better ones leave open.
std::vector<Day> forecast_hours(const History& all, std::size_t first, std::vector<Basis>& basis) {
  std::vector<Day> hours(all.prices.size());
  const auto fill = [&](Basis with, auto forecast_of) {
    for (std::size_t day = first; day < hours.size(); ++day) {
      if (hours[day].size() > 0) continue;
      hours[day] = forecast_of(day);
      if (hours[day].size() > 0) basis[day] = with;
    }
  };
  if (!all.drivers.empty()) {
    History complete = all;
    for (const auto& driver : all.drivers) {
      for (std::size_t day = 0; day < hours.size(); ++day) {
        if (driver[day].size() == 0) complete.prices[day] = Day();
      }
    }
    fill(Basis::drivers,
         [fitted = regress(complete, first)](std::size_t day) { return fitted[day]; });
  }
  const auto open = std::find(basis.rbegin(), basis.rend(), Basis::nothing);
  const auto end = static_cast<std::size_t>(basis.rend() - open);
  History alone{all.calendar, StepRange{0, end}.of(all.prices), {}};
  if (end > first)
    fill(Basis::past_prices,
         [fitted = regress(alone, first)](std::size_t day) { return fitted[day]; });
  fill(Basis::last_week, [&](std::size_t day) {
    const auto week = known_before(all.prices, day, 7);
    return week.empty() ? Day() : mean_of(all.prices, week);
  });
  return hours;
}

/// How the prices within an hour differ from its mean: as in the last days, and along the ramp of
/// the hourly forecast. While a market clears by the hour, the fit finds nothing.
class WithinHours {
 public:
  WithinHours(const std::vector<Day>& prices, Eigen::Index slots_per_hour)
      : slots_(slots_per_hour), deviations_(hourly(prices)) {
    for (std::size_t day = 0; day < prices.size(); ++day) {
      if (prices[day].size() > 0)
        deviations_[day] = Day(prices[day] - at_each_slot(deviations_[day], slots_));
    }
  }

  /// Call it for each day in turn.
  Day refine(std::size_t day, const Day& hours) {
    const Eigen::MatrixX3d inputs = regressors(day, hours);
    const Eigen::Vector3d weights = (normal_ + Eigen::Matrix3d::Identity()).llt().solve(side_);
    if (deviations_[day].size() > 0) {
      normal_ = keep * normal_ + inputs.transpose().lazyProduct(inputs);
      side_ = keep * side_ + inputs.transpose() * deviations_[day].matrix();
    }
    return at_each_slot(hours, slots_) + (inputs * weights).array();
  }

 private:
  static constexpr double keep = 0.93;

  [[nodiscard]] Eigen::MatrixX3d regressors(std::size_t day, const Day& hours) const {
    Eigen::MatrixX3d inputs(hours_per_day * slots_, 3);
    inputs.col(0) = mean_of(deviations_, known_before(deviations_, day, 2));
    inputs.col(1) = mean_of(deviations_, known_before(deviations_, day, 14));
    for (Eigen::Index slot = 0; slot < inputs.rows(); ++slot) {
      const Eigen::Index h = slot / slots_;
      const double ramp =
          hours[std::min(h + 1, hours_per_day - 1)] - hours[std::max<Eigen::Index>(h - 1, 0)];
      inputs(slot, 2) =
          ramp * (static_cast<double>(slot % slots_) - static_cast<double>(slots_ - 1) / 2);
    }
    return inputs;
  }

  Eigen::Index slots_;
  std::vector<Day> deviations_;
  Eigen::Matrix3d normal_ = Eigen::Matrix3d::Zero();
  Eigen::Vector3d side_ = Eigen::Vector3d::Zero();
};

/// The mean absolute error of the last days, times each hour's share of it in the last weeks.
class Spread {
 public:
  /// Before the first error, a share of the prices' range stands in.
  [[nodiscard]] Day by_hour(const PriceScale& scale) const {
    constexpr double least_eur_per_mwh = 0.01;
    const double recent = days_ > 0 ? errors_ / days_ : scale.range() / 2;
    return (recent * shares_ / shares_.mean()).max(least_eur_per_mwh);
  }

  void add(const Day& errors) {
    const Day sizes = hourly({errors.abs()}).front();
    errors_ = keep_level * errors_ + sizes.mean();
    days_ = keep_level * days_ + 1;
    if (sizes.mean() > 0) shares_ = keep_shares * shares_ + sizes / sizes.mean();
  }

 private:
  static constexpr double keep_level = 0.88;
  static constexpr double keep_shares = 0.975;

  double errors_ = 0;
  double days_ = 0;
  Day shares_ = Day::Constant(hours_per_day, 7);  ///< It starts flat, with the weight of a week.
};

/// The parts of a `PriceForecast` for one day, by slot.
struct DayForecast {
  Day prices;
  Day spread;
  Day level;
};

}  // namespace
}  // namespace forecast

PriceForecast forecast_prices(const Timeline& prices, std::span<const Timeline> drivers,
                              const TimeGrid& grid) {
  using namespace forecast;
  // A block of the regression may start two months early, and its regressors look back two more.
  const std::size_t before = warm_up_days + days_fitted_on + 128;
  const Calendar calendar(grid, before);
  const std::vector<Day> real = calendar.by_clock(prices);
  History history{calendar, hourly(real), {}};
  for (const Timeline& driver : drivers)
    history.drivers.push_back(hourly(calendar.by_clock(driver)));
  std::vector basis(calendar.days(), Basis::nothing);
  const std::vector<Day> hours = forecast_hours(history, before - warm_up_days, basis);

  const Eigen::Index slots = calendar.slots_per_hour();
  const Day unknown =
      Day::Constant(hours_per_day * slots, std::numeric_limits<double>::quiet_NaN());
  std::vector<DayForecast> days(calendar.days(),
                                {unknown, Day::Ones(unknown.size()), Day::Zero(unknown.size())});
  WithinHours within_hours(real, slots);
  Spread spread;
  for (std::size_t day = 0; day < days.size(); ++day) {
    if (hours[day].size() == 0) continue;
    const PriceScale scale(history.prices, day);
    const Day forecast = within_hours.refine(day, hours[day]);
    days[day] = {forecast, at_each_slot(spread.by_hour(scale), slots), scale.scaled(forecast)};
    if (real[day].size() > 0) spread.add(real[day] - forecast);
  }

  PriceForecast result{.basis = StepRange{before, grid.extent().days}.of(basis)};
  for (const auto [day, slot] : std::span(calendar.places()).last(grid.steps())) {
    result.eur_per_mwh.push_back(days[day].prices[slot]);
    result.spread_eur_per_mwh.push_back(days[day].spread[slot]);
    result.level.push_back(days[day].level[slot]);
  }
  return result;
}

}  // namespace derfolio
