#pragma once

#include "derfolio/results/archive.hpp"
#include "derfolio/results/outcome.hpp"

namespace derfolio {

/// Lays an outcome out as a result file.
Archive record(const Outcome& outcome);

}  // namespace derfolio
