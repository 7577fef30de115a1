#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace derfolio {

/// The position of the first byte that is not valid UTF-8.
std::optional<std::size_t> first_invalid_utf8(std::string_view text);

/// The Unicode encoding that a byte-order mark, or the zero bytes of UTF-16, give away.
std::optional<std::string> marked_encoding(std::string_view bytes);

/// Converts to UTF-8 without a byte-order mark. `encoding` is any name that iconv knows.
/// Empty if it knows no such name, or if the bytes are not in that encoding.
std::optional<std::string> to_utf8(std::string bytes, const std::string& encoding);

}  // namespace derfolio
