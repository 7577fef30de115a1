#include "derfolio/core/setting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "derfolio/core/text.hpp"

namespace derfolio {
namespace {

/// Writes each kind of a setting's value as inline TOML.
struct TomlWriter {
  std::string operator()(const Setting::Table& table) const {
    std::vector<std::string> parts;
    for (const Setting& member : table.members) {
      parts.push_back(key_path("", member.key) + " = " + to_toml(member));
    }
    return "{ " + join(parts) + " }";
  }
  std::string operator()(const Setting::List& list) const {
    std::vector<std::string> parts;
    for (const Setting& item : list.items) parts.push_back(to_toml(item));
    return "[" + join(parts) + "]";
  }
  std::string operator()(const std::string& text) const {
    std::string escaped;
    for (const char letter : text) {
      if (letter == '"' || letter == '\\') escaped += '\\';
      escaped += letter;
    }
    return '"' + printable(escaped) + '"';
  }
  std::string operator()(Date date) const { return format_date(date); }
  std::string operator()(auto plain) const { return fmt::format("{}", plain); }
};

void flatten_into(const Setting& setting, const std::string& path,
                  std::vector<std::string>& lines) {
  if (const auto* table = setting.as<Setting::Table>()) {
    for (const Setting& member : table->members) {
      flatten_into(member, key_path(path, member.key), lines);
    }
  } else {
    lines.push_back(path + " = " + to_toml(setting));
  }
}

}  // namespace

const Setting* Setting::find(std::string_view name) const {
  if (const auto* table = as<Table>()) {
    for (const Setting& member : table->members) {
      if (member.key == name) return &member;
    }
  }
  return nullptr;
}

std::string to_toml(const Setting& setting) { return std::visit(TomlWriter(), setting.value); }

std::string key_path(std::string_view parent, std::string_view key) {
  const bool bare = !key.empty() && std::ranges::all_of(key, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
  });
  const std::string name = bare ? std::string(key) : TomlWriter()(std::string(key));
  return parent.empty() ? name : fmt::format("{}.{}", parent, name);
}

std::vector<std::string> flatten(const Setting& table) {
  std::vector<std::string> lines;
  flatten_into(table, "", lines);
  return lines;
}

}  // namespace derfolio
