#pragma once

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "series/stamp.hpp"

namespace derfolio::series {

/// What a publisher's files take for granted. It fills in what a file does not say, and never
/// decides how the file is parsed.
struct Publisher {
  using Pairs = std::vector<std::pair<std::string_view, std::string_view>>;

  std::string_view name;
  std::vector<std::string_view> marks;  ///< One of these stands in the file's headings or notes.
  std::string_view zone;
  std::optional<DateOrder> date_order = {};
  Pairs units = {};   ///< For the columns whose lower-case name holds the first of a pair.
  Pairs labels = {};  ///< For columns without a heading.
  bool stamps_inside_hour = false;  ///< A time such as 12:10 stands for its whole hour.
};

/// Null if the text is of none that is known.
const Publisher* publisher_of(std::string_view headings_and_notes);

}  // namespace derfolio::series
