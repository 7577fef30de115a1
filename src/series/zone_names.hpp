#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "derfolio/core/calendar.hpp"
#include "series/scanner.hpp"

namespace derfolio::series {

/// Passes a zone after a time, and returns its offset if it fixes one. Without `bare_minus`, a
/// minus sign is left alone, since it joins the two ends of an interval.
std::optional<Minutes> scan_offset(Scanner& scanner, bool bare_minus);

/// Such as `UTC`, `CEST` or `+02:00`.
std::optional<Minutes> parse_offset(std::string_view text);

/// The IANA zone that a heading such as `MTU (CET/CEST)` or `utc_timestamp` names.
std::optional<std::string> zone_named_in(std::string_view text);

}  // namespace derfolio::series
