#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "derfolio/results/outcome.hpp"

namespace derfolio {

/// Adds the warnings that say how far a finished outcome's figures can be trusted.
void add_caveats(Outcome& outcome);

/// A warning if a CVaR over so many scenarios rests on fewer than two. `key` sets their number.
std::optional<std::string> thin_tail_warning(const Study& study, std::size_t scenarios,
                                             std::string_view key);

}  // namespace derfolio
