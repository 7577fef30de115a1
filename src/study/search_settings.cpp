#include <fmt/core.h>

#include <cmath>

#include "derfolio/core/limits.hpp"
#include "derfolio/study/portfolio.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

void set_start_size(const Study& study, const Field& field, const std::string& name,
                    Portfolio& portfolio) {
  if (field.is<Setting::Table>()) {  // TOML reads `battery.energy_mwh = 4` as a table.
    for (const Field& member : field.members()) {
      set_start_size(study, member, name + "." + member.key(), portfolio);
    }
    return;
  }
  const auto index = find_size(study, name);
  if (!index) field.fail(no_such_size(study, name));
  const Ladder& ladder = study.sizes[*index].values;
  const double value = field.number({.low = ladder.min, .high = ladder.max});
  const double rung = (value - ladder.min) / ladder.step;
  if (std::abs(rung - std::round(rung)) > 1e-6) {
    field.expected(fmt::format("{} plus a multiple of {}", ladder.min, ladder.step));
  }
  portfolio[*index] = ladder.at(static_cast<std::size_t>(std::lround(rung)));
}

search::Settings read_genetic(const Field& table) {
  const search::Settings usual;
  return {.population = table["population"].count(2, limits::population, usual.population),
          .generations = table["generations"].count(1, limits::generations, usual.generations),
          .patience = table["patience"].count(1, limits::generations, usual.patience),
          .tournament = table["tournament"].count(1, limits::population, usual.tournament),
          .crossover = table["crossover"].number(range::share, usual.crossover),
          .mutation = table["mutation"].optional_number(range::share)};
}

}  // namespace

SearchSettings read_search(const Field& table, const Study& study) {
  table.allow({"objective", "population", "generations", "patience", "tournament", "crossover",
               "mutation", "start", "budget_eur", "min_generation_mw", "finalists",
               "polish_windows", "polish_nodes"});
  const SearchSettings usual;
  SearchSettings search{
      .objective = table["objective"].one_of(objective_names, usual.objective),
      .genetic = read_genetic(table),
      .budget_eur = table["budget_eur"].optional_number(range::not_negative),
      .min_generation_mw = table["min_generation_mw"].optional_number(range::not_negative),
      .finalists = table["finalists"].count(1, 100, usual.finalists),
      .polish_windows = table["polish_windows"].count(0, limits::days, usual.polish_windows),
      .polish_nodes = table["polish_nodes"].count(0, limits::nodes, usual.polish_nodes)};

  for (const Field& item : table["start"].items()) {
    search.start.push_back(make_portfolio(study));
    for (const Field& size : item.members()) {
      set_start_size(study, size, size.key(), search.start.back());
    }
  }
  if (search.start.size() > search.genetic.population) {
    table["start"].expected(
        fmt::format("at most search.population, {}, portfolios", search.genetic.population));
  }
  return search;
}

}  // namespace derfolio
