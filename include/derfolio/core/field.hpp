#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "derfolio/core/setting.hpp"

namespace derfolio {

/// The numbers that a key may take. The outer limit keeps every product of inputs finite.
struct Range {
  static constexpr double largest = 1e12;

  double low = -largest;
  double high = largest;
  bool above_low = false;
  bool below_high = false;

  [[nodiscard]] bool holds(double value) const;
  /// Such as `from 0 to 1`.
  [[nodiscard]] std::string describe() const;
};

namespace range {
inline constexpr Range any{};
inline constexpr Range not_negative{.low = 0};
inline constexpr Range positive{.low = 0, .above_low = true};
inline constexpr Range share{.low = 0, .high = 1};
inline constexpr Range efficiency{.low = 0.01, .high = 1};
inline constexpr Range price{.low = -1e6, .high = 1e6};
inline constexpr Range cost{.low = 0, .high = 1e6};
}  // namespace range

/// A key of a study, present or not, that is read with checks.
///
/// Every failure is an `InputError` that names the file, line, key, value and what is allowed.
/// A reader without a fallback requires the key. The `Setting` must outlive the field.
class Field {
 public:
  /// By path: what an absent key was taken as, in TOML.
  using Defaults = std::map<std::string, std::string>;

  /// It and the fields below it note in `taken` which fallbacks they use.
  explicit Field(const Setting& root, Defaults* taken = nullptr)
      : setting_(&root), taken_(taken), origin_(root.origin) {}

  explicit operator bool() const { return setting_ != nullptr; }
  [[nodiscard]] Field operator[](std::string_view key) const;
  [[nodiscard]] const std::string& key() const { return key_; }
  /// Its key, where the user chooses that. It may be neither blank nor hold control characters.
  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] const std::string& path() const { return path_; }

  template <class T>
  [[nodiscard]] bool is() const {
    return setting_ != nullptr && setting_->as<T>() != nullptr;
  }

  /// Refuses any other key in this table, and offers the nearest.
  void allow(const std::vector<std::string>& keys) const;

  [[nodiscard]] double number(Range range, std::optional<double> fallback = {}) const;
  [[nodiscard]] std::optional<double> optional_number(Range range) const;
  [[nodiscard]] std::size_t count(std::size_t low, std::size_t high,
                                  std::optional<std::size_t> fallback = {}) const;
  [[nodiscard]] bool flag(bool fallback) const;
  [[nodiscard]] std::string text(std::optional<std::string> fallback = {}) const;
  [[nodiscard]] Date date() const;
  [[nodiscard]] Zone zone() const;
  /// The position of the value among `names`.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& names,
                                   std::optional<std::size_t> fallback = {}) const;
  /// The enumerator at the position of the value among `names`.
  template <class Enum>
  [[nodiscard]] Enum one_of(const std::vector<std::string>& names, Enum fallback) const {
    return static_cast<Enum>(choice(names, static_cast<std::size_t>(fallback)));
  }

  /// The items of a list; none if the key is absent.
  [[nodiscard]] std::vector<Field> items() const;
  /// The numbers of a list, each within `range`; none if the key is absent.
  [[nodiscard]] std::vector<double> numbers(Range range) const;
  /// The members of a table; none if the key is absent.
  [[nodiscard]] std::vector<Field> members() const;

  /// `file:line: key`.
  [[nodiscard]] std::string place() const;
  [[noreturn]] void fail(std::string_view problem) const;
  [[noreturn]] void expected(std::string_view what) const;

 private:
  Field() = default;
  [[nodiscard]] std::optional<double> as_number() const;
  void expect_table() const;
  template <class Value>
  Value take(Value fallback) const;

  const Setting* setting_ = nullptr;
  Defaults* taken_ = nullptr;
  std::string origin_;
  std::string key_;
  std::string path_;
};

}  // namespace derfolio
