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

/// Adds the rows that let some injections pass the network.
class Flows {
 public:
  explicit Flows(Model& model)
      : model_(&model),
        grid_(&model.problem().grid),
        shifts_(shifts_towards_connections(*grid_)),
        island_(grid_->islands()) {}

  /// Only flows that really occur go into the schedule.
  void add(std::vector<Expression> net_mw, Cell cell, bool occur) {
    for (std::size_t c = 0; c < grid_->connections.size(); ++c) {
      const auto& [name, bus, limit] = grid_->connections[c];
      const Expression out =
          model_->variable({"export", c, cell}, -limit.import_mw, limit.export_mw);
      net_mw[bus] -= out;
      if (occur) model_->report(out, model_->result().connection_mw[c], cell);
    }
    std::vector<Expression> balances(net_mw.size());
    for (std::size_t b = 0; b < net_mw.size(); ++b) balances[island_[b]] += net_mw[b];
    for (const Expression& balance : balances) model_->equate(balance, 0);

    for (std::size_t l = 0; l < grid_->lines.size(); ++l) {
      Expression flow;
      for (std::size_t b = 0; b < net_mw.size(); ++b) flow += shifts_(l, b) * net_mw[b];
      const double limit = grid_->lines[l].limit_mw;
      if (std::isfinite(limit) && cell.t >= model_->past_steps())
        model_->within(-limit, flow, limit);
      if (occur) model_->report(flow, model_->result().line_mw[l](cell.t, cell.s));
    }
  }

 private:
  Model* model_;
  const PowerGrid* grid_;
  Matrix shifts_;
  std::vector<std::size_t> island_;
};

}  // namespace

void add_power_flow(Model& model) {
  const Devices& fleet = model.problem().fleet;
  const std::size_t stores = fleet.stores.size();
  Flows flows(model);
  for (const Cell cell : model.cells()) {
    const auto net_mw = injections_mw(model, cell);
    flows.add(net_mw, cell, true);
    if (model.problem().capacity.empty()) continue;
    // A full call of all capacity in one direction must pass too.
    for (const auto& [sign, part] :
         {std::pair(1.0, &Readiness::up_mw), {-1.0, &Readiness::down_mw}}) {
      auto called_mw = net_mw;
      for (std::size_t i = 0; i < model.problem().providers(); ++i)
        called_mw[i < stores ? fleet.stores[i].bus : fleet.generators[i - stores].bus] +=
            sign * model.offered(i, cell.t, part);
      flows.add(std::move(called_mw), cell, false);
    }
  }
}

}  // namespace derfolio::cbc
