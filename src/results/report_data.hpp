#pragma once

#include <string>

#include "derfolio/results/archive.hpp"

namespace derfolio {

/// What the page reads, as JSON: the small datasets by their path and in full precision, and the
/// long series packed to four digits.
std::string report_data(const Archive& result);

}  // namespace derfolio
