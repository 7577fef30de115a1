#include <algorithm>

#include "derfolio/study/portfolio.hpp"
#include "results/record_parts.hpp"

namespace derfolio {
namespace {

/// A row, and how many its table has.
struct RowOf {
  std::size_t row;
  std::size_t count;
};

std::vector<HouseholdFigures> households_in_row(const Archive& archive, const std::string& group,
                                                RowOf place, std::size_t pools) {
  std::vector<HouseholdFigures> households(pools);
  for (const HouseholdFigure& figure : household_figures) {
    const std::string path = group + "households/" + figure.name;
    const bool is_newer = figure.value == &HouseholdFigures::grid_feed_in_kwh && !archive.has(path);
    for (std::size_t i = 0; i < pools && !is_newer; ++i)
      households[i].*figure.value =
          archive.numbers(path, place.count * pools)[place.row * pools + i];
  }
  return households;
}

}  // namespace

void record_evaluations(Archive& archive, const std::string& group, const Study& study,
                        std::span<const Evaluation> evaluations) {
  const auto genes = ranged_sizes(study);
  Dataset::Numbers ranged;
  Dataset::Numbers all;
  for (const Evaluation& evaluation : evaluations) {
    for (const std::size_t gene : genes) ranged.push_back(evaluation.portfolio[gene]);
    all.insert(all.end(), evaluation.portfolio.begin(), evaluation.portfolio.end());
  }
  const std::string size_unit = "as in /sizes/unit";
  archive.put(group + "/sizes", {ranged, {evaluations.size(), genes.size()}, size_unit});
  archive.put(group + "/portfolio", {all, {evaluations.size(), study.sizes.size()}, size_unit});

  const auto column = [&](const std::string& name, auto member, const std::string& unit) {
    archive.put(group + "/" + name, pluck(evaluations, member), unit);
  };
  for (const Figure& figure : figures) {
    const bool is_fitness = figure.value == &Evaluation::fitness;
    column(figure.name, figure.value, is_fitness ? fitness_unit(study) : figure.unit);
  }
  column("operating_result_bound_eur", &Evaluation::operating_result_bound_eur, "EUR/year");
  column("relaxed_result_eur", &Evaluation::relaxed_result_eur, "EUR/year");
  if (study.ranks_by_npv()) {
    column("npv_eur", &Evaluation::npv_eur, "EUR");
    column(
        "npv_intercept_eur",
        [](const Evaluation& row) { return row.npv.value_or(NpvLine()).intercept_eur; }, "EUR");
    column(
        "npv_per_eur", [](const Evaluation& row) { return row.npv.value_or(NpvLine()).per_eur; },
        "years");
  }
  if (!study.years.empty()) {
    column("worst_year_eur", &Evaluation::worst_year_eur, "EUR/year");
    Dataset::Numbers profits;
    for (const Evaluation& evaluation : evaluations) {
      profits.insert(profits.end(), evaluation.by_year_eur.begin(), evaluation.by_year_eur.end());
      if (evaluation.by_year_eur.empty())
        profits.resize(profits.size() + study.years.size(), or_nan({}));
    }
    archive.put(group + "/by_year_eur",
                {profits, {evaluations.size(), study.years.size()}, "EUR/year"});
  }
  column("relaxed", &Evaluation::relaxed, "1 if a search left it unrounded");
  column("fallback_windows", &Evaluation::fallback_windows, "windows");
  column("node_limit_windows", &Evaluation::node_limit_windows, "windows");
  column(
      "strategy",
      [](const Evaluation& row) { return strategy_names[static_cast<std::size_t>(row.strategy)]; },
      "text");

  const std::size_t pools = household_names(study).size();
  for (const HouseholdFigure& figure : household_figures) {
    if (pools == 0) break;
    Dataset::Numbers values;
    for (const Evaluation& evaluation : evaluations) {
      for (const HouseholdFigures& pool : evaluation.households)
        values.push_back(pool.*figure.value);
    }
    archive.put(group + "/households/" + figure.name,
                {values, {evaluations.size(), pools}, figure.unit});
  }
}

void record_checkpoint(Archive& archive, const Study& study,
                       std::span<const Evaluation> evaluations) {
  record_evaluations(archive, "/checkpoint", study, evaluations);
  Dataset::Numbers slopes;
  for (const Evaluation& evaluation : evaluations) {
    slopes.insert(slopes.end(), evaluation.slopes_eur.begin(), evaluation.slopes_eur.end());
    if (evaluation.slopes_eur.empty())
      slopes.resize(slopes.size() + study.sizes.size(), or_nan({}));
  }
  archive.put("/checkpoint/slopes_eur",
              {slopes, {evaluations.size(), study.sizes.size()}, "EUR/year per unit of size"});
  archive.put("/checkpoint/intercept_eur", pluck(evaluations, &Evaluation::intercept_eur),
              "EUR/year");
}

std::vector<Evaluation> evaluations_of(const Archive& archive, const std::string& group,
                                       const Study& study) {
  const std::size_t sizes = study.sizes.size();
  const std::size_t pools = household_names(study).size();
  const auto& strategies = archive.texts(group + "strategy");
  const std::size_t count = strategies.size();
  std::vector<Evaluation> evaluations(count);
  for (std::size_t row = 0; row < count; ++row) {
    const auto number = [&](const std::string& name) {
      return archive.numbers(group + name, count)[row];
    };
    const auto optional = [&](const std::string& name) { return unless_nan(number(name)); };
    const auto counter = [&](const std::string& name) {
      return static_cast<std::size_t>(archive.integers(group + name, count)[row]);
    };
    const auto row_of = [&](const std::string& name, std::size_t width) {
      const auto values =
          std::span(archive.numbers(group + name, count * width)).subspan(row * width, width);
      return width > 0 && unless_nan(values[0]) ? std::vector(values.begin(), values.end())
                                                : std::vector<double>();
    };
    const auto strategy = std::ranges::find(strategy_names, strategies[row]);
    if (strategy == strategy_names.end()) archive.refuse(group + "strategy");

    Evaluation& evaluation = evaluations[row];
    evaluation.portfolio = row_of("portfolio", sizes);
    evaluation.strategy = static_cast<StrategyKind>(strategy - strategy_names.begin());
    for (const Figure& figure : figures) evaluation.*figure.value = number(figure.name);
    evaluation.operating_result_bound_eur = optional("operating_result_bound_eur");
    evaluation.relaxed_result_eur = optional("relaxed_result_eur");
    if (archive.has(group + "slopes_eur")) evaluation.slopes_eur = row_of("slopes_eur", sizes);
    if (archive.has(group + "intercept_eur")) evaluation.intercept_eur = number("intercept_eur");
    if (study.ranks_by_npv()) evaluation.npv = {number("npv_intercept_eur"), number("npv_per_eur")};
    if (archive.has(group + "by_year_eur"))
      evaluation.by_year_eur = row_of("by_year_eur", study.years.size());
    evaluation.relaxed = archive.has(group + "relaxed") && counter("relaxed") != 0;
    evaluation.fallback_windows = counter("fallback_windows");
    evaluation.node_limit_windows = counter("node_limit_windows");
    evaluation.households = households_in_row(archive, group, {row, count}, pools);
  }
  return evaluations;
}

void record_evaluation(Archive& archive, const std::string& group, const Study& study,
                       const Evaluation& evaluation) {
  Archive table;
  record_evaluations(table, group, study, {&evaluation, 1});
  for (const auto& [path, column] : table.datasets()) {
    archive.put(path, {column.values, {column.shape.begin() + 1, column.shape.end()}, column.unit});
  }
}

}  // namespace derfolio
