#pragma once

#include <string>
#include <string_view>

#include "derfolio/core/setting.hpp"

namespace derfolio {

/// The bytes of a study as UTF-8, with plain line ends. `file` names them in messages.
std::string decode_toml(const std::string& bytes, const std::string& file);

/// `file` names the text in messages.
Setting parse_toml(std::string_view text, const std::string& file);

/// Applies `KEY=VALUE`. A value that is no TOML is taken as text, which spares the shell quotes.
void apply_override(Setting& root, std::string_view assignment);

/// Whether a study is no Unicode text, and is therefore read in that code page.
bool is_windows_1252(std::string_view bytes);

}  // namespace derfolio
