#include "scenarios/matching.hpp"

#include <tbb/parallel_for.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/eigen.hpp"

namespace derfolio {
namespace {

/// A day's profit depends mostly on its level, its trend and its bow.
constexpr std::size_t waves_per_source = 3;

/// The cosines over so many ticks are orthonormal.
Eigen::VectorXd cosine(std::size_t half_periods, Eigen::Index ticks) {
  const double angle =
      std::numbers::pi * static_cast<double>(half_periods) / static_cast<double>(ticks);
  return (angle * (Eigen::ArrayXd::LinSpaced(ticks, 0, static_cast<double>(ticks - 1)) + 0.5))
      .cos()
      .matrix()
      .normalized();
}

void match_day(std::span<Shocks> sources, Minutes from, Minutes to) {
  const auto day_of = [&](Shocks& source) {
    const Eigen::Index first = from / source.tick;
    return as_matrix(source.values)
        .middleCols(static_cast<Eigen::Index>(source.start_draws) + first,
                    to / source.tick - first);
  };
  // Half of the degrees of freedom stay with the faster waves, or scenarios would be too smooth.
  const std::size_t scenarios = sources.front().values.rows();
  std::vector<std::pair<Shocks*, Eigen::VectorXd>> waves;
  for (std::size_t k = 0;
       k < waves_per_source * sources.size() && waves.size() < (scenarios - 1) / 2; ++k) {
    Shocks& source = sources[k % sources.size()];
    const Eigen::Index ticks = day_of(source).cols();
    if (std::cmp_less(k / sources.size(), ticks))
      waves.emplace_back(&source, cosine(k / sources.size(), ticks));
  }
  if (waves.empty()) return;

  Eigen::MatrixXd amplitudes(scenarios, waves.size());
  for (Eigen::Index k = 0; const auto& [source, wave] : waves)
    amplitudes.col(k++) = day_of(*source) * wave;
  const Eigen::MatrixXd products = amplitudes.transpose() * amplitudes;
  const Eigen::MatrixXd basis = products.llt().matrixL().solve(amplitudes.transpose()).transpose();
  for (Shocks& source : sources)
    day_of(source) -= (basis * (basis.transpose() * day_of(source))).eval();
  const double deviation = std::sqrt(static_cast<double>(scenarios));
  for (Eigen::Index k = 0; const auto& [source, wave] : waves)
    day_of(*source) += (deviation * basis.col(k++)) * wave.transpose();
}

}  // namespace

void match_shocks(std::span<Shocks> sources, const TimeGrid& grid) {
  if (sources.empty()) return;
  for (Shocks& source : sources)
    as_matrix(source.values).rowwise() -= as_matrix(source.values).colwise().mean().eval();
  const auto days = grid.blocks({0, grid.steps()}, std::chrono::days(1));
  const auto since_start = [&](std::size_t step) {
    return static_cast<Minutes::rep>(step) * grid.step();
  };
  tbb::parallel_for(std::size_t{0}, days.size(), [&](std::size_t day) {
    match_day(sources, since_start(days[day].first), since_start(days[day].end()));
  });
}

void match_variance(Matrix& by_scenario) {
  auto values = as_matrix(by_scenario);
  values.colwise().normalize();
  values *= std::sqrt(static_cast<double>(values.rows()));
}

}  // namespace derfolio
