#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace derfolio {

std::string_view trim(std::string_view text);
/// Lowers ASCII letters only, so UTF-8 stays whole.
std::string lower_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(std::span<const std::string> parts, std::string_view separator = ", ");

/// Reads a finite number in C notation that fills the whole text.
std::optional<double> parse_number(std::string_view text);
/// Writes `1,234,568`.
std::string with_thousands(double value);

/// User text as it may go to a terminal: control characters are spelt out.
std::string printable(std::string_view text);
/// User text for a message: printable, of moderate length, and in quotation marks.
std::string in_quotes(std::string_view text);

/// The first few names in quotation marks, and how many more there are.
std::string quoted_list(std::span<const std::string> names);

/// `Did you mean "x"? ` for the known name that is nearest to `given`; empty if none is near.
std::string did_you_mean(std::string_view given, std::span<const std::string> known);

}  // namespace derfolio
