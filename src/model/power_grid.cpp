#include "derfolio/model/power_grid.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace derfolio {

GridLimit PowerGrid::total_limit() const {
  GridLimit total;
  for (const Connection& connection : connections) {
    total.import_mw += connection.limit.import_mw;
    total.export_mw += connection.limit.export_mw;
  }
  return total;
}

std::vector<std::size_t> PowerGrid::islands() const {
  std::vector<std::size_t> first(buses.size());
  std::iota(first.begin(), first.end(), 0);
  for (const Line& line : lines) {
    const auto [kept, merged] = std::minmax({first[line.from], first[line.to]});
    std::ranges::replace(first, merged, kept);
  }
  return first;
}

// The flows are W A angles, with A for the incidence and W for the susceptances. The injections
// are A' times the flows, and the first bus of each island keeps an angle of 0.
Matrix PowerGrid::shift_factors() const {
  Matrix factors(lines.size(), buses.size());
  if (lines.empty()) return factors;  // Eigen cannot solve for no columns.
  const auto index = [](std::size_t position) { return static_cast<Eigen::Index>(position); };
  Eigen::MatrixXd incidence = Eigen::MatrixXd::Zero(index(lines.size()), index(buses.size()));
  Eigen::VectorXd susceptances(index(lines.size()));
  Eigen::VectorXd grounded(index(buses.size()));
  const auto first = islands();
  for (std::size_t b = 0; b < buses.size(); ++b) grounded[index(b)] = first[b] == b ? 1 : 0;
  for (std::size_t l = 0; l < lines.size(); ++l) {
    incidence(index(l), index(lines[l].from)) = 1 - grounded[index(lines[l].from)];
    incidence(index(l), index(lines[l].to)) = grounded[index(lines[l].to)] - 1;
    susceptances[index(l)] = 1 / lines[l].reactance;
  }
  const Eigen::MatrixXd weighted = incidence.transpose() * susceptances.asDiagonal();
  Eigen::MatrixXd laplacian = weighted * incidence;
  laplacian.diagonal() += grounded;
  const Eigen::MatrixXd by_bus = laplacian.llt().solve(weighted);

  constexpr double rounding_noise = 1e-12;
  std::ranges::transform(by_bus.reshaped(), factors.values().begin(), [](double factor) {
    return std::abs(factor) > rounding_noise ? factor : 0;
  });
  return factors;
}

}  // namespace derfolio
