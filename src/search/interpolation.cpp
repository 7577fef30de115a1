// Powell, "The Theory of Radial Basis Function Approximation in 1990". With K for the cubed
// distances and P for the terms of the trend, the weights w and c solve K w + P c = f and P'w = 0.
#include "search/interpolation.hpp"

#include <Eigen/QR>
#include <cmath>

#include "core/eigen.hpp"

namespace derfolio::search {

std::vector<Point> interpolate(std::span<const Place> known, std::span<const Point> values,
                               std::span<const Place> wanted) {
  const Eigen::Index count = std::ssize(known);
  const Eigen::Index terms = 1 + std::ssize(known[0].position) + std::ssize(known[0].trend);
  Eigen::VectorXd reach = Eigen::VectorXd::Constant(std::ssize(known[0].trend), 1e-300);
  for (const Place& place : known)
    reach = reach.cwiseMax((as_vector(place.trend) - as_vector(known[0].trend)).cwiseAbs());
  const auto basis_at = [&](const Place& place) {
    Eigen::VectorXd basis(count + terms);
    for (Eigen::Index i = 0; const Place& other : known) {
      const double distance = (as_vector(place.position) - as_vector(other.position)).norm();
      basis[i++] = distance * distance * distance;
    }
    basis.tail(terms) << 1, as_vector(place.position),
        (reach.array() > 1e-300)
            .select((as_vector(place.trend) - as_vector(known[0].trend)).cwiseQuotient(reach), 0);
    return basis;
  };

  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(count + terms, count + terms);
  Eigen::MatrixXd sides = Eigen::MatrixXd::Zero(count + terms, std::ssize(values[0]));
  for (Eigen::Index i = 0; i < count; ++i) {
    const Eigen::VectorXd basis = basis_at(known[static_cast<std::size_t>(i)]);
    system.row(i) = basis;
    system.col(i) = basis;
    sides.row(i) = as_vector(values[static_cast<std::size_t>(i)]);
  }
  // The terms may depend on each other, or outnumber the points.
  const Eigen::MatrixXd weights = system.completeOrthogonalDecomposition().solve(sides);

  std::vector<Point> found;
  for (const Place& place : wanted)
    as_vector(found.emplace_back(values[0].size())) = weights.transpose() * basis_at(place);
  return found;
}

}  // namespace derfolio::search
