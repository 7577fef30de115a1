#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "derfolio/series/timeline.hpp"

namespace derfolio {

/// A comma-separated file whose first column holds ISO times with an offset.
struct CsvFile {
  std::vector<std::string> names;
  std::vector<Timeline> columns;
};

CsvFile parse_csv(std::string_view text, const std::string& file);

}  // namespace derfolio
