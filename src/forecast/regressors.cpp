#include "forecast/regressors.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>

#include "derfolio/core/statistics.hpp"

namespace derfolio::forecast {
namespace {

/// By hour and day, from the earliest day on.
using Days = Eigen::ArrayXXd;

constexpr std::size_t days_looked_at = 56;
constexpr std::size_t fewest_days = 7;

Days gather(const std::vector<Day>& series, const std::vector<std::size_t>& chosen) {
  Days days(hours_per_day, std::ssize(chosen));
  for (Eigen::Index i = 0; const std::size_t day : chosen) days.col(i++) = series[day];
  return days;
}

std::vector<double> sorted_values(const Days& days) {
  std::vector<double> values(days.data(), days.data() + days.size());
  std::ranges::sort(values);
  return values;
}

Day days_ago(const Days& days, Eigen::Index count) { return days.col(days.cols() - count); }

Day mean_of_last(const Days& days, Eigen::Index count) {
  return days.rightCols(std::min(count, days.cols())).rowwise().mean();
}

Day all_day(double value) { return Day::Constant(hours_per_day, value); }

/// The mean of the hour before and the hour after.
Day neighbours(const Day& day) {
  Day around(hours_per_day);
  for (Eigen::Index h = 0; h < hours_per_day; ++h)
    around[h] =
        (day[std::max<Eigen::Index>(h - 1, 0)] + day[std::min(h + 1, hours_per_day - 1)]) / 2;
  return around;
}

Eigen::VectorXd ridge(const Eigen::MatrixXd& inputs, const Eigen::VectorXd& outputs,
                      double penalty) {
  Eigen::MatrixXd normal = inputs.transpose() * inputs;
  normal.diagonal().array() += penalty;
  return normal.llt().solve(inputs.transpose() * outputs);
}

/// How a day's demand differs from a working day's.
enum class DayType { working, saturday, sunday };

DayType type_of(Date date) {
  const std::chrono::weekday weekday(date);
  if (weekday == std::chrono::Sunday || is_holiday(date)) return DayType::sunday;
  return weekday == std::chrono::Saturday ? DayType::saturday : DayType::working;
}

/// Each driver times its recent effect on the price. Their sum acts like the residual load,
/// whatever the drivers are. They have one day more than the prices.
std::vector<Days> effects_of(std::vector<Days> drivers, const Days& prices) {
  // Half of each day's mean is taken off, so that a drift of the fuel price misleads less.
  const auto within_days = [](const Days& days) -> Eigen::VectorXd {
    return (days.rowwise() - days.colwise().mean() / 2 - days.mean() / 2).reshaped();
  };
  Eigen::MatrixXd inputs(prices.size(), std::ssize(drivers));
  for (Eigen::Index k = 0; Days & driver : drivers) {
    const auto past = driver.leftCols(prices.cols());
    driver -= past.mean();
    const double deviation = std::sqrt(past.square().mean());
    driver *= deviation > 1e-9 ? 1 / deviation : 0;
    inputs.col(k++) = within_days(past);
  }
  const Eigen::VectorXd slopes = ridge(inputs, within_days(prices), 1);
  for (Eigen::Index k = 0; Days & driver : drivers) driver *= slopes[k++];
  return drivers;
}

/// The merit order of the last weeks: the price as a broken line over the residual load.
class MeritOrder {
 public:
  /// The load has one day more than the prices.
  MeritOrder(const Days& load, const Days& prices) : prices_(&prices), pieces_(load.size(), 8) {
    const Days past = load.leftCols(prices.cols());
    const auto sorted = sorted_values(past);
    const double deviation = std::sqrt((past - past.mean()).square().mean()) + 1e-9;
    const Eigen::ArrayXd all = load.reshaped();
    pieces_.col(0).setOnes();
    pieces_.col(1) = all / deviation;
    for (Eigen::Index k = 2; const double share : {0.04, 0.12, 0.3, 0.6, 0.85, 0.96}) {
      const Eigen::ArrayXd beyond = (all - quantile(sorted, share)) / deviation;
      pieces_.col(k++) = share < 0.5 ? beyond.min(0.0).eval() : beyond.max(0.0).eval();
    }
  }

  /// For each hour of the load, by a fit that forgets at this rate.
  [[nodiscard]] Days prices(double half_life_days) const {
    const Eigen::Index days = prices_->cols();
    Days weights(hours_per_day, days);
    for (Eigen::Index d = 0; d < days; ++d)
      weights.col(d) = std::exp2(static_cast<double>(d + 1 - days) / half_life_days / 2);
    const Eigen::VectorXd roots = weights.reshaped();
    const Eigen::VectorXd line = ridge(roots.asDiagonal() * pieces_.topRows(roots.size()),
                                       (weights * *prices_).reshaped(), 0.25);
    return (pieces_ * line).eval().reshaped(hours_per_day, days + 1);
  }

 private:
  const Days* prices_;
  Eigen::MatrixXd pieces_;
};

/// Collects a day's regressors.
class Columns {
 public:
  Columns(const Calendar& calendar, const std::vector<std::size_t>& past, std::size_t day,
          Days prices)
      : prices_(std::move(prices)) {
    const Date date = calendar.date(day);
    const DayType type = type_of(date);
    const DayType before = type_of(calendar.date(past.back()));
    for (const bool holds : {true, type == DayType::saturday, type == DayType::sunday,
                             before == DayType::saturday, before == DayType::sunday,
                             is_holiday(date), std::chrono::weekday(date) == std::chrono::Friday})
      add({all_day(holds ? 1 : 0)});
    for (Eigen::Index i = std::max<Eigen::Index>(0, prices_.cols() - 28); i < prices_.cols(); ++i) {
      const bool works =
          type_of(calendar.date(past[static_cast<std::size_t>(i)])) == DayType::working;
      if (works == (type == DayType::working)) like_days_.push_back(i);
    }
    if (like_days_.empty()) like_days_.push_back(prices_.cols() - 1);
    add_past(prices_);
    const Day yesterday = days_ago(prices_, 1);
    add({neighbours(yesterday), days_ago(prices_, 7), all_day(yesterday.maxCoeff()),
         all_day(yesterday.minCoeff()), all_day(mean_of_last(prices_, 7).mean())});
  }

  void add_drivers(std::vector<Days> drivers) {
    Days load = Days::Zero(hours_per_day, prices_.cols() + 1);
    for (const Days& effect : effects_of(std::move(drivers), prices_)) {
      load += effect;
      const Day today = days_ago(effect, 1);
      add({today, days_ago(effect, 2), all_day(today.mean()), neighbours(today)});
    }
    const MeritOrder merit_order(load, prices_);
    const Days slow = merit_order.prices(20);
    const Days fast = merit_order.prices(4);
    const Day today = days_ago(slow, 1);
    add({today, neighbours(today), days_ago(fast, 1), days_ago(fast, 2), all_day(today.mean()),
         all_day(today.maxCoeff()), all_day(today.minCoeff()), today.max(0.0).square(),
         today.min(0.0).square(), today * today.mean()});
    add_past(prices_ - slow.leftCols(prices_.cols()));
  }

  [[nodiscard]] Day naive() const { return (days_ago(prices_, 1) + mean_of_last(prices_, 7)) / 2; }

  [[nodiscard]] Eigen::MatrixXd table() const {
    Eigen::MatrixXd values(hours_per_day, std::ssize(columns_));
    for (Eigen::Index k = 0; const Day& column : columns_) values.col(k++) = column;
    return values;
  }

 private:
  void add(std::initializer_list<Day> columns) { columns_.insert(columns_.end(), columns); }

  /// Of the prices, or of what the merit order leaves unexplained.
  void add_past(const Days& days) {
    const Day yesterday = days_ago(days, 1);
    add({yesterday, days_ago(days, 2), mean_of_last(days, 7), mean_of_last(days, 28),
         days(Eigen::indexing::all, like_days_).rowwise().mean(),
         all_day(yesterday[hours_per_day - 1]), all_day(yesterday.mean()),
         all_day(mean_of_last(days, 3).mean())});
  }

  Days prices_;
  std::vector<Eigen::Index>
      like_days_;  ///< Of the last four weeks, the working days or the others.
  std::vector<Day> columns_;
};

}  // namespace

PriceScale::PriceScale(const std::vector<Day>& prices, std::size_t day)
    : median_(quantile(sorted_values(gather(prices, known_before(prices, day, 7))), 0.5)) {
  const Days month = gather(prices, known_before(prices, day, 28));
  constexpr double least_eur_per_mwh = 1;
  range_ =
      std::max(least_eur_per_mwh, 2 * (month - quantile(sorted_values(month), 0.5)).abs().mean());
  widest_ = std::max(3.0, std::asinh((month - median_).abs().maxCoeff() / range_));
}

Day PriceScale::scaled(const Day& prices) const {
  return prices.unaryExpr([this](double price) { return std::asinh((price - median_) / range_); });
}

// The inverse grows exponentially, so an outlier among the regressors must not reach it.
Day PriceScale::prices(const Day& scaled) const {
  return scaled.unaryExpr([this](double value) {
    return median_ + range_ * std::sinh(std::clamp(value, -widest_, widest_));
  });
}

std::optional<Regressors> regressors_of(const History& history, std::size_t day) {
  auto days = known_before(history.prices, day, days_looked_at);
  const auto is_known = [&](const std::vector<Day>& driver) { return driver[day].size() > 0; };
  if (days.size() < fewest_days || !std::ranges::all_of(history.drivers, is_known)) return {};
  const PriceScale scale(history.prices, day);
  Days prices = gather(history.prices, days);
  for (auto one : prices.colwise()) one = scale.scaled(one);
  Columns columns(history.calendar, days, day, std::move(prices));

  days.push_back(day);
  std::vector<Days> drivers;
  for (const auto& driver : history.drivers) drivers.push_back(gather(driver, days));
  if (!drivers.empty()) columns.add_drivers(std::move(drivers));
  return Regressors{scale, columns.naive(), columns.table()};
}

}  // namespace derfolio::forecast
