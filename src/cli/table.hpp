#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace derfolio::cli {

using Row = std::vector<std::string>;

/// Aligned columns for a terminal. The first `text_columns` are flush left, the others right.
std::string format_table(const std::vector<Row>& rows, std::size_t text_columns = 1);

/// With the digits that suit its unit, of which `1` is a share. NaN gives nothing.
std::string format_amount(double value, const std::string& unit);

/// 0.123 as `12.30 %`.
std::string percent(double share, int decimals = 2);

}  // namespace derfolio::cli
