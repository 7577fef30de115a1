// The scheduler uses shift factors. This uses the buses' balances and angles.
#include <optional>

#include "support/replay_parts.hpp"

namespace derfolio::test {
namespace {

std::vector<double> fed_in_mw(const ReplayCursor& at) {
  const Devices& fleet = at.window.fleet;
  const Schedule& schedule = at.schedule;
  std::vector<double> mw(at.window.grid.buses.size());
  for (std::size_t i = 0; const Curtailment& sites : fleet.curtailments)
    mw[sites.bus] += at.now(sites.limit_mw) - at.now(schedule.curtailed_mw[i++]);
  for (std::size_t i = 0; const Generator& plant : fleet.generators)
    mw[plant.bus] += at.now(schedule.generated_mw[i++]);
  for (std::size_t i = 0; const StoreDispatch& store : schedule.stores)
    mw[fleet.stores[i++].bus] += at.now(store.discharge_mw) - at.now(store.charge_mw);
  for (std::size_t i = 0; const Demand& demand : fleet.demands)
    mw[demand.bus] -= at.now(schedule.demands[i++].load_mw);
  return mw;
}

void walk_angles(const ReplayCursor& at, std::size_t bus, double angle,
                 std::vector<std::optional<double>>& angles) {
  if (const auto known = angles[bus]) {
    at.within("angle around a loop", angle, *known, *known);
    return;
  }
  angles[bus] = angle;
  for (std::size_t l = 0; const PowerGrid::Line& line : at.window.grid.lines) {
    const double drop = line.reactance * at.now(at.schedule.line_mw[l++]);
    if (line.from == bus) walk_angles(at, line.to, angle - drop, angles);
    if (line.to == bus) walk_angles(at, line.from, angle + drop, angles);
  }
}

}  // namespace

void replay_grid(const ReplayCursor& at) {
  const PowerGrid& grid = at.window.grid;
  if (grid.buses.empty()) return;
  auto left_mw = fed_in_mw(at);
  for (std::size_t c = 0; const auto& [name, bus, limit] : grid.connections)
    left_mw[bus] -= at.within("connection", at.now(at.schedule.connection_mw[c++]),
                              -limit.import_mw, limit.export_mw);
  for (std::size_t l = 0; const PowerGrid::Line& line : grid.lines) {
    const double mw =
        at.within("line", at.now(at.schedule.line_mw[l++]), -line.limit_mw, line.limit_mw);
    left_mw[line.from] -= mw;
    left_mw[line.to] += mw;
  }
  std::vector<std::optional<double>> angles(left_mw.size());
  for (std::size_t bus = 0; bus < left_mw.size(); ++bus) {
    at.within("balance of a bus", left_mw[bus], 0, 0);
    if (!angles[bus]) walk_angles(at, bus, 0, angles);
  }
}

}  // namespace derfolio::test
