#pragma once

#include <vector>

#include "derfolio/core/files.hpp"
#include "derfolio/results/archive.hpp"
#include "derfolio/results/csv.hpp"

namespace derfolio {

/// The evaluations and the front, and the cash flows, bids and schedules if the result has them.
/// Throws `InputError` if it is damaged.
std::vector<TextFile> export_tables(const Archive& result, CsvStyle style);

}  // namespace derfolio
