#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace derfolio::series {

/// Lower case, with plain spaces and hyphens in place of their typographic kinds.
std::string plain(std::string_view text);

/// What is left of a name when case, spaces and underscores do not count.
std::string name_key(std::string_view name);

/// Whether one of the lower-case `words` stands in the text as a word of its own.
bool mentions(std::string_view text, std::initializer_list<std::string_view> words);

/// Whether a heading or a line tells when a file was made, or a deal was struck.
bool says_when_made(std::string_view text);

}  // namespace derfolio::series
