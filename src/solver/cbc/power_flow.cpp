// DC power flow by shift factors. Each island is in balance, and each line with a limit has a row.
#include <cmath>

#include "solver/cbc/parts.hpp"

namespace derfolio::cbc {
namespace {

/// What the assets feed in at each bus.
std::vector<Expression> injections_mw(const Model& model, Cell cell) {
  const Devices& fleet = model.problem().fleet;
  std::vector<Expression> mw;
  for (std::size_t bus = 0; bus < model.problem().grid.buses.size(); ++bus)
    mw.push_back(model.supplied_mw(bus, cell));
  for (std::size_t i = 0; i < fleet.curtailments.size(); ++i) {
    const Curtailment& sites = fleet.curtailments[i];
    mw[sites.bus] += sites.limit_mw(cell.t, cell.s) - model.flow(WindowLp::Role::curtail, i, cell);
  }
  for (std::size_t i = 0; i < fleet.generators.size(); ++i)
    mw[fleet.generators[i].bus] += model.generated_mw(i, cell);
  for (std::size_t i = 0; i < fleet.stores.size(); ++i)
    mw[fleet.stores[i].bus] += model.store_mw(i, cell);
  return mw;
}

/// In balance, any bus may take up the rest. With a connection's bus for that, its wide range drops
/// out of the lines' rows, and those that cannot bind show it.
Matrix shifts_towards_connections(const PowerGrid& grid) {
  const auto island = grid.islands();
  Matrix shifts = grid.shift_factors();
  for (const auto& connection : grid.connections) {
    for (std::size_t l = 0; l < shifts.rows(); ++l) {
      const double own = shifts(l, connection.bus);
      for (std::size_t b = 0; b < shifts.cols(); ++b) {
        if (island[b] != island[connection.bus]) continue;
        shifts(l, b) = std::abs(shifts(l, b) - own) > 1e-12 ? shifts(l, b) - own : 0;
      }
    }
  }
  return shifts;
}

}  // namespace

void add_power_flow(Model& model) {
  const PowerGrid& grid = model.problem().grid;
  const Matrix shifts = shifts_towards_connections(grid);
  const auto island = grid.islands();
  for (const Cell cell : model.cells()) {
    auto net_mw = injections_mw(model, cell);
    for (std::size_t c = 0; c < grid.connections.size(); ++c) {
      const auto& [name, bus, limit] = grid.connections[c];
      const Expression out = model.variable({"export", c, cell}, -limit.import_mw, limit.export_mw);
      net_mw[bus] -= out;
      model.report(out, model.result().connection_mw[c], cell);
    }
    std::vector<Expression> balances(net_mw.size());
    for (std::size_t b = 0; b < net_mw.size(); ++b) balances[island[b]] += net_mw[b];
    for (const Expression& balance : balances) model.equate(balance, 0);

    for (std::size_t l = 0; l < grid.lines.size(); ++l) {
      Expression flow;
      for (std::size_t b = 0; b < net_mw.size(); ++b) flow += shifts(l, b) * net_mw[b];
      const double limit = grid.lines[l].limit_mw;
      if (std::isfinite(limit) && cell.t >= model.past_steps()) model.within(-limit, flow, limit);
      model.report(flow, model.result().line_mw[l](cell.t, cell.s));
    }
  }
}

}  // namespace derfolio::cbc
