#include <span>

#include "results/record_parts.hpp"

namespace derfolio {
namespace {

/// Each figure is an estimate and its interval's two ends, after any leading dimensions.
void record_figures(Archive& archive, const std::string& group, const Study& study,
                    std::span<const Validation> validations, Dataset::Shape shape) {
  shape.push_back(3);
  for (const ValidatedFigure& figure : validated_figures) {
    Dataset::Numbers values;
    for (const Validation& validation : validations) {
      const auto [value, low, high] = (validation.*figure.estimate).interval();
      values.insert(values.end(), {value, low, high});
    }
    const std::string name = figure.name;
    const std::string unit = name.ends_with("_eur") ? "EUR/year" : "1";
    archive.put(group + name, {values, shape, name == "fitness" ? fitness_unit(study) : unit});
  }
}

void record_one(Archive& archive, const std::string& group, const Study& study,
                const Validation& validation) {
  record_figures(archive, group, study, {&validation, 1}, {});
  archive.put(group + "yearly_profits_eur", validation.yearly_profits_eur, "EUR/year");
}

}  // namespace

void record_validation(Archive& archive, const Outcome& outcome) {
  const auto all =
      pluck(outcome.finalists, [](const Finalist& one) { return one.validation.value(); });
  record_figures(archive, "/finalists/validation/", outcome.study, all, {all.size()});
  record_one(archive, "/best/validation/", outcome.study, all.front());
  record_one(archive, "/baseline/validation/", outcome.study,
             outcome.details.value().baseline_validation.value());
}

}  // namespace derfolio
