#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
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
  const SizeRange& values = study.sizes[*index].values;
  const double value = field.number({.low = values.min, .high = values.max});
  const double position = (value - values.min) / values.step;
  if (std::abs(position - std::round(position)) > 1e-6) {
    field.expected(fmt::format("{} plus a multiple of {}", values.min, values.step));
  }
  portfolio[*index] = values.at(static_cast<std::size_t>(std::lround(position)));
}

search::Settings read_genetic(const Field& table, Objective objective) {
  const search::Settings usual;
  const double usual_tolerance_eur = objective == Objective::npv ? 100 : 10;
  return {.mode = table["mode"].one_of(search::mode_names, usual.mode),
          .population = table["population"].count(2, limits::population, usual.population),
          .generations = table["generations"].count(1, limits::generations, usual.generations),
          .patience = table["patience"].count(1, limits::generations, usual.patience),
          .tournament = table["tournament"].count(1, limits::population, usual.tournament),
          .crossover = table["crossover"].number(range::share, usual.crossover),
          .mutation = table["mutation"].optional_number(range::share),
          .tolerance = table["tolerance"].number(range::not_negative, objective == Objective::roi
                                                                          ? usual.tolerance
                                                                          : usual_tolerance_eur)};
}

std::vector<Criterion> read_criteria(const Field& list, const Study& study) {
  std::vector<Criterion> criteria;
  for (const Field& item : list.items()) {
    criteria.push_back(static_cast<Criterion>(item.choice(criterion_names)));
    if (std::ranges::count(criteria, criteria.back()) > 1) item.fail("it is named twice");
    if (criteria.back() == Criterion::worst_year && study.years.empty())
      item.fail("it needs at least two whole years. Raise study.days, or choose another criterion");
  }
  if (criteria.size() < 2 || criteria.size() > 3)
    list.expected("two or three of " + join(criterion_names));
  return criteria;
}

}  // namespace

SearchSettings read_search(const Field& table, const Study& study) {
  table.allow(
      {"objective",  "mode",      "objectives", "population", "generations",    "patience",
       "tournament", "crossover", "mutation",   "start",      "budget_eur",     "min_generation_mw",
       "joint",      "bounds",    "tolerance",  "finalists",  "polish_windows", "polish_nodes",
       "validate",   "backtest",  "backtests"});
  SearchSettings search;
  search.objective = table["objective"].one_of(objective_names, search.objective);
  if (table["objectives"]) search.criteria = read_criteria(table["objectives"], study);
  search.genetic = read_genetic(table, search.objective);
  search.bounds = table["bounds"].flag(search.bounds);
  // Stage 1 would choose the sites without the flexibility that lets them through a limit.
  search.joint =
      table["joint"].flag(study.exchange_limit() || study.strategy == StrategyKind::intraday);
  search.budget_eur = table["budget_eur"].optional_number(range::not_negative);
  search.min_generation_mw = table["min_generation_mw"].optional_number(range::not_negative);
  search.finalists = table["finalists"].count(1, 100, search.finalists);
  search.polish_windows = table["polish_windows"].count(0, limits::days, search.polish_windows);
  search.polish_nodes = table["polish_nodes"].count(0, limits::nodes, search.polish_nodes);
  search.validate = table["validate"].count(0, limits::scenarios, search.validate);
  search.backtest = table["backtest"].flag(search.backtest);
  search.insists_on_backtest = search.backtest && table["backtest"];
  search.backtests = table["backtests"].count(1, 1000, search.backtests);
  if (search.validate == 1) table["validate"].expected("at least 2 scenarios, or 0 for none");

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
