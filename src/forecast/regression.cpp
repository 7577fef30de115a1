#include "forecast/regression.hpp"

#include <tbb/parallel_for.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace derfolio::forecast {
namespace {

/// One weighted least-squares problem for each hour, to which days are added in their order.
class NormalEquations {
 public:
  void add(const Regressors& day, const Day& prices) {
    const Eigen::Index count = day.values.cols();
    if (days_++ == 0) sums_.assign(hours_per_day, Eigen::MatrixXd::Zero(count, count + 1));
    // Later days weigh more, which spares scaling all the sums down.
    weight_ *= std::exp2(1 / half_life_days);
    const Day target = day.scale.scaled(prices) - day.naive;
    Eigen::RowVectorXd row(count + 1);
    for (Eigen::Index h = 0; Eigen::MatrixXd & sum : sums_) {
      row << day.values.row(h), target[h];
      sum.noalias() += (weight_ * row.head(count).transpose()) * row;
      ++h;
    }
  }

  /// Each hour also learns from its neighbours, the less the further away they are.
  [[nodiscard]] Day forecast(const Regressors& day) const {
    if (days_ < fewest_days) return {};
    std::vector<Eigen::MatrixXd> from_before = sums_;
    for (std::size_t h = 1; h < sums_.size(); ++h)
      from_before[h] += neighbour_weight * from_before[h - 1];
    const Eigen::Index count = day.values.cols();
    Eigen::MatrixXd from_after = Eigen::MatrixXd::Zero(count, count + 1);
    Day scaled = day.naive;
    for (std::size_t h = sums_.size(); h-- > 0;) {
      Eigen::MatrixXd& sum = from_before[h] += from_after;
      sum.diagonal().array() += penalty * weight_;
      const auto hour = static_cast<Eigen::Index>(h);
      scaled[hour] += day.values.row(hour) * sum.leftCols(count).llt().solve(sum.col(count));
      from_after = neighbour_weight * (from_after + sums_[h]);
    }
    return day.scale.prices(scaled);
  }

 private:
  static constexpr double half_life_days = 180;
  static constexpr double neighbour_weight = 0.35;
  static constexpr double penalty = 1;
  static constexpr std::size_t fewest_days = 7;

  std::vector<Eigen::MatrixXd> sums_;  ///< By hour: X'X, and X'y as the last column.
  double weight_ = 1;
  std::size_t days_ = 0;
};

}  // namespace

// Each block of days adds up its own past, so blocks run in parallel. They are tied to the
// calendar, so that a day's forecast does not depend on where a study starts.
std::vector<Day> regress(const History& history, std::size_t first) {
  const std::size_t days = history.prices.size();
  std::vector<std::optional<Regressors>> regressors(days);
  tbb::parallel_for(std::size_t{0}, days,
                    [&](std::size_t day) { regressors[day] = regressors_of(history, day); });

  constexpr std::size_t block_days = 64;
  const auto offset =
      static_cast<std::size_t>(history.calendar.date(0).time_since_epoch().count()) % block_days;
  std::vector<Day> forecasts(days);
  const auto run_block = [&](std::size_t block) {
    const std::size_t start = std::max(block * block_days, offset) - offset;
    const std::size_t end = std::min(days, (block + 1) * block_days - offset);
    NormalEquations equations;
    for (std::size_t day = start - std::min(start, days_fitted_on); day < end; ++day) {
      const auto& known = regressors[day];
      if (known && day >= std::max(start, first)) forecasts[day] = equations.forecast(*known);
      if (known && history.prices[day].size() > 0) equations.add(*known, history.prices[day]);
    }
  };
  tbb::parallel_for((first + offset) / block_days, (days + offset - 1) / block_days + 1, run_block,
                    tbb::simple_partitioner());
  return forecasts;
}

}  // namespace derfolio::forecast
