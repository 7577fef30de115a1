#include "derfolio/study/portfolio.hpp"
#include "results/record_parts.hpp"

namespace derfolio {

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
  column("fallback_windows", &Evaluation::fallback_windows, "windows");
  column("node_limit_windows", &Evaluation::node_limit_windows, "windows");
  column(
      "strategy",
      [](const Evaluation& row) { return strategy_names[static_cast<std::size_t>(row.strategy)]; },
      "text");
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
