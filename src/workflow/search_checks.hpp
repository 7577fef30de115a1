#pragma once

#include <optional>
#include <string>

#include "workflow/encoding.hpp"

namespace derfolio {

/// Throws `InputError` if nothing is ranged, the limits leave nothing, or a start breaks them.
void check_searchable(const Study& study, const Encoding& all_ranges);

/// A warning if RoI is the objective, though an allowed portfolio has no capex.
std::optional<std::string> degenerate_roi_warning(const Study& study, const Encoding& all_ranges);

}  // namespace derfolio
