#include "derfolio/model/grid_shares.hpp"

#include <algorithm>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

/// One direction of a line or a connection.
struct Corridor {
  std::vector<double> factors;  ///< By bus: its flow for each MW that is fed in there.
  double limit_mw;
};

/// Nobody steers between the connections of an island, so they share its exchange by their size.
Matrix connection_factors(const PowerGrid& grid) {
  const auto island = grid.islands();
  const auto width = [](const auto& each) { return each.limit.import_mw + each.limit.export_mw; };
  std::vector<double> totals(grid.buses.size());
  for (const auto& connection : grid.connections)
    totals[island[connection.bus]] += width(connection);
  Matrix factors(grid.connections.size(), grid.buses.size());
  for (std::size_t c = 0; c < factors.rows(); ++c) {
    for (std::size_t b = 0; b < factors.cols(); ++b) {
      if (island[b] != island[grid.connections[c].bus]) continue;
      factors(c, b) = totals[island[b]] > 0 ? width(grid.connections[c]) / totals[island[b]] : 1;
    }
  }
  return factors;
}

std::vector<Corridor> corridors_of(const Problem& problem) {
  std::vector<Corridor> corridors;
  const auto add = [&](std::span<const double> factors, GridLimit limit) {
    corridors.push_back({{factors.begin(), factors.end()}, limit.export_mw});
    corridors.push_back({std::vector<double>(factors.size()), limit.import_mw});
    add_scaled(corridors.back().factors, -1, factors);
  };
  if (problem.limit) add(std::vector{1.0}, *problem.limit);
  const PowerGrid& grid = problem.grid;
  const Matrix exits = connection_factors(grid);
  for (std::size_t c = 0; c < exits.rows(); ++c) add(exits.row(c), grid.connections[c].limit);
  Matrix shifts = grid.shift_factors();
  for (std::size_t l = 0; l < shifts.rows(); ++l) {
    std::vector<double> factors(shifts.row(l).begin(), shifts.row(l).end());
    for (std::size_t c = 0; c < exits.rows(); ++c)
      add_scaled(factors, -shifts(l, grid.connections[c].bus), exits.row(c));
    add(factors, {grid.lines[l].limit_mw, grid.lines[l].limit_mw});
  }
  return corridors;
}

}  // namespace

std::optional<std::vector<GridLimit>> grid_shares(const Problem& problem,
                                                  std::span<const GridClaim> claims) {
  constexpr double noise = 1e-9;
  std::vector<GridLimit> shares;
  for (const GridClaim& claim : claims)
    shares.push_back({.import_mw = -claim.low_mw, .export_mw = std::max(0.0, claim.high_mw)});
  for (const auto& [factors, limit_mw] : corridors_of(problem)) {
    double room = limit_mw;
    double wanted = 0;
    for (const GridClaim& claim : claims) {
      const double factor = factors[claim.bus];
      const double most = std::max(factor * claim.low_mw, factor * claim.high_mw);
      claim.firm ? room -= most : wanted += most;
    }
    if (room < -noise) return {};
    if (wanted <= room + noise) continue;
    const double part = std::max(0.0, room) / wanted;
    for (std::size_t i = 0; i < claims.size(); ++i) {
      const auto& [bus, low_mw, high_mw, firm] = claims[i];
      GridLimit& share = shares[i];
      if (!firm && factors[bus] > noise)
        share.export_mw = std::min(share.export_mw, part * high_mw);
      if (!firm && factors[bus] < -noise)
        share.import_mw = std::min(share.import_mw, -part * low_mw);
    }
  }
  return shares;
}

}  // namespace derfolio
