#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "derfolio/core/calendar.hpp"

namespace derfolio {

/// One value of a study file, with the place that it came from.
struct Setting {
  /// The items of a TOML array.
  struct List {
    std::vector<Setting> items;
  };
  /// The members of a TOML table, in the user's order.
  struct Table {
    std::vector<Setting> members;
  };

  std::string key;
  std::string origin;  ///< Such as `study.toml:12` or `--with`.
  std::variant<Table, List, bool, std::int64_t, double, std::string, Date> value;

  template <class T>
  [[nodiscard]] const T* as() const {
    return std::get_if<T>(&value);
  }
  /// The member of a table, or null.
  [[nodiscard]] const Setting* find(std::string_view name) const;
};

/// The value as inline TOML.
std::string to_toml(const Setting& setting);
/// `parent.key`, with the key quoted where TOML needs it.
std::string key_path(std::string_view parent, std::string_view key);
/// One `dotted.key = value` line for each value below a table. It is valid TOML.
std::vector<std::string> flatten(const Setting& table);

}  // namespace derfolio
