#include "derfolio/results/json.hpp"

#include "results/json_value.hpp"

namespace derfolio {
namespace {

Json json_of(const Study& study, const Evaluation& evaluation) {
  Json json{{"portfolio", Json::object()},
            {"strategy", strategy_names[static_cast<std::size_t>(evaluation.strategy)]}};
  for (std::size_t i = 0; i < study.sizes.size(); ++i) {
    json["portfolio"][study.sizes[i].name] = evaluation.portfolio[i];
  }
  for (const Figure& figure : figures) json[figure.name] = evaluation.*figure.value;
  json["operating_result_bound_eur"] = or_null(evaluation.operating_result_bound_eur);
  json["fallback_windows"] = evaluation.fallback_windows;
  json["node_limit_windows"] = evaluation.node_limit_windows;
  return json;
}

Json json_of(const Outcome& outcome, const SweepRecord& sweep) {
  Json points = Json::array();
  for (std::size_t row = 0; row < outcome.evaluations.size(); ++row) {
    Json point = json_of(outcome.study, outcome.evaluations[row]);
    for (std::size_t i = 0; i < sweep.names.size(); ++i) {
      point["varied"][sweep.names[i]] = sweep.values(row, i);
    }
    points.push_back(std::move(point));
  }
  return {{"points", std::move(points)}};
}

Json json_of(const Outcome& outcome, const SearchRecord& search) {
  const auto row = [&](std::size_t i) { return json_of(outcome.study, outcome.evaluations[i]); };
  Json json{{"best", row(outcome.best())},
            {"front", Json::array()},
            {"most_profitable", row(outcome.most_profitable())},
            {"generations", search.generations.size()},
            {"evaluations", outcome.evaluations.size()},
            {"stop_reason", search.stop_reason},
            {"fitness_bound", or_null(search.fitness_bound)}};
  for (const std::size_t i : outcome.front()) json["front"].push_back(row(i));
  return json;
}

Json json_of(const Diagnostics::Errors& errors) {
  return {{"deviation", errors.deviation}, {"autocorrelation", errors.autocorrelation}};
}

}  // namespace

std::string to_json(const Outcome& outcome) {
  Json json = outcome.search  ? json_of(outcome, *outcome.search)
              : outcome.sweep ? json_of(outcome, *outcome.sweep)
                              : json_of(outcome.study, outcome.evaluations.front());
  if (outcome.details) json["baseline"] = json_of(outcome.study, outcome.details->baseline);
  json["warnings"] = outcome.warnings;
  return dump(json);
}

std::string to_json(const Study& study) {
  Json sizes = Json::array();
  for (const Size& size : study.sizes) {
    sizes.push_back({{"name", size.name},
                     {"unit", size.unit},
                     {"min", size.values.min},
                     {"max", size.values.at(size.values.count() - 1)},
                     {"count", size.values.count()}});
  }
  return dump({{"name", study.name},
               {"timezone", study.grid.zone().name()},
               {"start", format_date(study.grid.extent().start)},
               {"days", study.grid.extent().days},
               {"step_minutes", study.grid.step().count()},
               {"steps", study.grid.steps()},
               {"scenarios", study.scenario_count},
               {"strategy", strategy_names[static_cast<std::size_t>(study.strategy)]},
               {"sizes", sizes},
               {"warnings", study.warnings}});
}

std::string to_json(const Diagnostics& diagnostics) {
  Json json{{"sources", Json::array()}, {"correlations", Json::array()}};
  for (const auto& source : diagnostics.sources) {
    Json item{{"name", source.name},
              {"method", source.method},
              {"generated", json_of(source.generated)},
              {"measured", source.measured ? json_of(*source.measured) : Json()}};
    if (source.arma) item.update({{"ar", source.arma->ar}, {"ma", source.arma->ma}});
    if (source.coverage) {
      item["coverage"] = source.coverage->overall;
      item["coverage_by_tercile"] = source.coverage->by_tercile;
    }
    json["sources"].push_back(std::move(item));
  }
  for (const auto& pair : diagnostics.pairs) {
    json["correlations"].push_back({{"first", pair.first},
                                    {"second", pair.second},
                                    {"generated", pair.generated},
                                    {"measured", pair.measured}});
  }
  return dump(json);
}

}  // namespace derfolio
