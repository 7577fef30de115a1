#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

std::string read_bus_name(const Field& bus) {
  if (bus.is<std::string>()) return bus.text();
  if (!bus.is<std::int64_t>() && !bus.is<double>()) bus.expected("the name or the number of a bus");
  return std::to_string(bus.count(0, 1'000'000'000));
}

std::size_t read_bus(const Field& bus, const PowerGrid& grid) {
  const std::string name = read_bus_name(bus);
  const auto found = std::ranges::find(grid.buses, name);
  if (found == grid.buses.end()) {
    bus.fail(fmt::format("the bus {} is unknown. {}Name one of network.buses, or add it there",
                         in_quotes(name), did_you_mean(name, grid.buses)));
  }
  return static_cast<std::size_t>(found - grid.buses.begin());
}

std::vector<std::string> read_buses(const Field& list) {
  const auto items = list.items();
  if (items.empty() || items.size() > limits::buses)
    list.expected(
        fmt::format(R"(1 to {} names or numbers, such as ["north", "south"])", limits::buses));
  std::vector<std::string> names;
  for (const Field& item : items) {
    names.push_back(read_bus_name(item));
    if (std::ranges::count(names, names.back()) > 1) item.fail("this bus is named twice");
  }
  return names;
}

PowerGrid::Line read_line(const Field& table, const PowerGrid& grid) {
  table.allow({"from", "to", "reactance", "limit_mw"});
  PowerGrid::Line line{.name = table.name(),
                       .from = read_bus(table["from"], grid),
                       .to = read_bus(table["to"], grid),
                       .reactance = table["reactance"].number({.low = 1e-6, .high = 1e6})};
  line.limit_mw = table["limit_mw"].number(range::positive, line.limit_mw);
  if (line.from == line.to) table["to"].expected("another bus than the line comes from");
  return line;
}

void refuse_islands(const Field& buses, const PowerGrid& grid) {
  const auto island = grid.islands();
  for (std::size_t b = 0; b < island.size(); ++b) {
    const auto reaches = [&](const auto& connection) {
      return island[connection.bus] == island[b];
    };
    if (std::ranges::any_of(grid.connections, reaches)) continue;
    buses.items()[b].fail(
        fmt::format("the bus {} is islanded at all times: no line leads from it to a connection. "
                    "Add a line or a connection, or remove the bus",
                    in_quotes(grid.buses[b])));
  }
}

PowerGrid read_power_grid(const Field& table) {
  table.allow({"buses", "lines", "connections"});
  PowerGrid grid{.buses = read_buses(table["buses"])};
  const auto lines = table["lines"].members();
  if (lines.size() > limits::lines)
    table["lines"].expected(fmt::format("at most {} lines", limits::lines));
  for (const Field& line : lines) grid.lines.push_back(read_line(line, grid));
  const auto connections = table["connections"].members();
  if (connections.empty() || connections.size() > limits::buses) {
    table["connections"].expected(fmt::format(
        "1 to {} tables such as [network.connections.main], each with its bus and limit_mw",
        limits::buses));
  }
  for (const Field& connection : connections) {
    connection.allow({"bus", "limit_mw"});
    grid.connections.push_back({connection.name(), read_bus(connection["bus"], grid),
                                read_grid_limit(connection["limit_mw"])});
  }
  refuse_islands(table["buses"], grid);
  return grid;
}

}  // namespace

GridLimit read_grid_limit(const Field& limit) {
  constexpr Range power{.low = 0, .high = 1e6};
  if (!limit.is<Setting::Table>()) return {limit.number(power), limit.number(power)};
  limit.allow({"import", "export"});
  return {.import_mw = limit["import"].number(power), .export_mw = limit["export"].number(power)};
}

void read_network(const Field& root, Study& study) {
  if (root["network"] && study.market.grid_limit) {
    root["market"]["grid_limit_mw"].fail(
        "a network has its limits under network.connections. Remove this key");
  }
  if (root["network"]) study.network = read_power_grid(root["network"]);
  for (AssetSlot& slot : study.holdings) {
    const Field bus = root["assets"][slot.asset->name()]["bus"];
    if (root["network"]) {
      slot.bus = read_bus(bus, study.network);
    } else if (bus) {
      bus.fail("the study has no buses. Add [network], or remove this key");
    }
  }
}

void refuse_shared_names(const Field& root) {
  std::map<std::string, std::string> owners;
  if (root["market"]["grid_limit_mw"]) owners[sole_connection_name] = "market.grid_limit_mw";
  for (const Field& table :
       {root["assets"], root["network"]["lines"], root["network"]["connections"],
        root["market"]["intraday"], root["market"]["capacity"]}) {
    for (const Field& member : table.members()) {
      const auto [owner, is_new] = owners.emplace(member.key(), member.path());
      if (!is_new)
        member.fail(fmt::format("results give this name to {}. Choose another", owner->second));
    }
  }
}

}  // namespace derfolio
