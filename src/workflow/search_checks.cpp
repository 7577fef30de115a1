#include "workflow/search_checks.hpp"

#include <fmt/format.h>

#include "derfolio/study/portfolio.hpp"

namespace derfolio {

void check_searchable(const Study& study, const Encoding& all_ranges) {
  if (ranged_sizes(study).empty()) {
    throw InputError(fmt::format(
        "{}: there is nothing to search. Give a size a range, such as size_mw = {{ min = 0, max = "
        "10, step = 0.5 }}, or use evaluate.",
        study.provenance.file));
  }
  const search::Space space = all_ranges.space();
  for (const Portfolio& start : study.search.start) {
    if (space.allows(all_ranges.genome(start))) continue;
    throw InputError(
        fmt::format("{}: search.start: the portfolio with {} breaks search.budget_eur or "
                    "search.min_generation_mw. Change or remove it.",
                    study.provenance.file, describe(study, start)));
  }
}

std::optional<std::string> degenerate_roi_warning(const Study& study, const Encoding& all_ranges) {
  if (study.search.objective != Objective::roi) return {};
  search::Space costless = all_ranges.space();
  costless.limits.push_back(-all_ranges.divisor());
  if (!costless.find_allowed()) return {};
  return "RoI is degenerate here, since a portfolio can have no capex: it then counts as 0, and "
         "the smallest addition looks best. Set search.objective = \"profit\", or give the fleet "
         "its costs and a search.min_generation_mw.";
}

}  // namespace derfolio
