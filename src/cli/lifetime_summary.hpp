#pragma once

#include <string>
#include <utility>
#include <vector>

#include "derfolio/results/outcome.hpp"

namespace derfolio::cli {

/// Business cases by their names, with the columns that any of them fills.
std::string business_table(const std::vector<std::pair<std::string, const BusinessCase*>>& cases);
/// What one case says beyond that table, in sentences.
std::string business_lines(const BusinessCase& business);
/// Empty unless there are several years.
std::string years_table(const std::vector<YearResult>& years);

/// All of that for the best portfolio, with the tables on its later years and its sensitivity.
std::string lifetime_summary(const Study& study, const Details& details);

}  // namespace derfolio::cli
