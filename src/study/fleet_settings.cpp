#include "derfolio/study/fleet_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/statistics.hpp"
#include "derfolio/market/accounts.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

// Italy's dispersed plants, in per cent: Table 1 of the paper that docs/real-time.md cites.
const std::vector<double> italian_edges_kw{100,    134,    179.5,  240.5,  322.1,
                                           431.6,  578.2,  774.6,  1037.7, 1390.3,
                                           1862.6, 2495.3, 3342.9, 4478.6, 6000};

/// A technology's key, and its default weights.
struct NamedTechnology {
  const char* name;
  FleetSettings::Technology usual;
};

const std::array italian_plants{
    NamedTechnology{
        "pv",
        {Source::Kind::pv,
         91.93,
         {16.18, 10.47, 17.90, 5.78, 6.22, 8.19, 6.59, 24.21, 0.57, 0.91, 0.94, 0.86, 0.57, 0.63}}},
    NamedTechnology{
        "wind",
        {Source::Kind::wind,
         1.50,
         {2.87, 3.58, 48.03, 0.72, 0.36, 0, 2.51, 34.41, 0.36, 1.43, 1.43, 1.08, 2.51, 0.72}}},
    NamedTechnology{"hydro",
                    {Source::Kind::hydro,
                     6.57,
                     {10.59, 6.65, 9.03, 10.34, 9.77, 10.76, 11.00, 8.78, 7.96, 4.93, 3.37, 2.96,
                      2.05, 1.81}}}};

std::vector<double> read_edges(const Field& list) {
  if (!list) return italian_edges_kw;
  auto edges = list.numbers({.low = 1, .high = 1e9});
  if (edges.size() < 2 || !std::ranges::is_sorted(edges)) {
    list.expected("at least two sizes in rising order, such as [100, 500, 2000]");
  }
  return edges;
}

FleetSettings::Technology read_technology(const Field& table, FleetSettings::Technology technology,
                                          const Field& edges, std::size_t classes) {
  table.allow({"weight", "classes"});
  technology.weight = table["weight"].number(range::not_negative, technology.weight);
  // The usual weights belong to the usual classes.
  if (table["classes"] || edges) technology.classes = table["classes"].numbers(range::not_negative);
  if (technology.weight > 0 &&
      (technology.classes.size() != classes || sum(technology.classes) == 0)) {
    table["classes"].expected(
        fmt::format("a list of {} weights, one per size class and not all 0", classes));
  }
  return technology;
}

}  // namespace

FleetSettings read_fleets(const Field& table, const Study& study) {
  table.allow({"total_mw", "class_edges_kw", "pv", "wind", "hydro", "figures", "tolerance",
               "min_count", "max_count"});
  FleetSettings fleets;
  fleets.total_mw = table["total_mw"].optional_number({.low = 0, .high = 1e6, .above_low = true});
  fleets.class_edges_kw = read_edges(table["class_edges_kw"]);
  for (const auto& [name, usual] : italian_plants) {
    const bool has_profile =
        std::ranges::any_of(study.holdings, [kind = usual.kind](const AssetSlot& slot) {
          return slot.site() != nullptr && slot.site()->source().kind == kind;
        });
    if (!has_profile && !table[name]) continue;
    const auto technology = read_technology(table[name], usual, table["class_edges_kw"],
                                            fleets.class_edges_kw.size() - 1);
    if (technology.weight == 0) continue;
    if (!has_profile) {
      table[name].fail(
          fmt::format("no asset of the type {} gives a profile. Add one, or set weight = 0", name));
    }
    fleets.technologies.push_back(technology);
  }
  auto names = common_account_names();
  names.insert(names.begin(), {"profit_eur", "gain_eur"});
  if (table["figures"]) fleets.figures.clear();
  for (const Field& item : table["figures"].items()) {
    fleets.figures.push_back(names[item.choice(names)]);
  }
  if (fleets.figures.empty())
    table["figures"].expected(R"(at least one figure, such as ["profit_eur"])");
  fleets.tolerance =
      table["tolerance"].number({.low = 0, .high = 1, .above_low = true}, fleets.tolerance);
  fleets.max_count = table["max_count"].count(2, limits::fleets, fleets.max_count);
  fleets.min_count =
      table["min_count"].count(2, fleets.max_count, std::min(fleets.min_count, fleets.max_count));
  return fleets;
}

}  // namespace derfolio
