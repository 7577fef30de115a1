#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "derfolio/study/study.hpp"

namespace derfolio {

/// One `--vary` of a sweep: a size or a study key, and the values that it takes.
struct SweepAxis {
  std::string name;
  SizeRange values;
  std::optional<std::size_t> size;  ///< Its position in a portfolio. Empty for a study key.
};

/// Reads `NAME` or `NAME=FROM:TO:STEP`. Throws `InputError`.
SweepAxis parse_axis(const Study& study, std::string_view text);

}  // namespace derfolio
