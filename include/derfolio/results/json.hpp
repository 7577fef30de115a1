#pragma once

#include <string>

#include "derfolio/results/outcome.hpp"
#include "derfolio/scenarios/diagnostics.hpp"
#include "derfolio/series/inspect.hpp"

/// What each command prints with `--json`. docs/results.md lists the fields.
namespace derfolio {

std::string to_json(const Outcome& outcome);
std::string to_json(const Study& study);
std::string to_json(const Inspection& inspection);
std::string to_json(const Diagnostics& diagnostics);

}  // namespace derfolio
