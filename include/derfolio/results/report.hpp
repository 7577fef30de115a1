#pragma once

#include <string>
#include <string_view>

#include "derfolio/results/archive.hpp"

namespace derfolio {

/// How every report begins.
inline constexpr std::string_view report_signature = "<!DOCTYPE html>\n<!-- derfolio report -->";

/// One HTML page that needs nothing else. Throws `InputError` if the result lacks a part.
std::string report_page(const Archive& result);

}  // namespace derfolio
