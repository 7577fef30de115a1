#include "derfolio/core/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio {
namespace {

const char* unquoted_hint(const Field& field) {
  return field.is<std::string>() && parse_number(field.text()) ? ", without quotation marks" : "";
}

}  // namespace

bool Range::holds(double value) const {
  return (above_low ? value > low : value >= low) && (below_high ? value < high : value <= high);
}

std::string Range::describe() const {
  if (!above_low && !below_high) return fmt::format("from {} to {:g}", low, high);
  return fmt::format("{} {} and {} {:g}", above_low ? "above" : "at least", low,
                     below_high ? "below" : "at most", high);
}

template <class Value>
Value Field::take(Value fallback) const {
  if (taken_ != nullptr) (*taken_)[path_] = to_toml({.value = fallback});
  return fallback;
}

Field Field::operator[](std::string_view key) const {
  expect_table();
  Field member;
  member.setting_ = setting_ == nullptr ? nullptr : setting_->find(key);
  member.origin_ = member ? member.setting_->origin : origin_;
  member.taken_ = taken_;
  member.key_ = key;
  member.path_ = key_path(path_, key);
  return member;
}

const std::string& Field::name() const {
  if (trim(key_).empty() || printable(key_) != key_)
    fail("this needs a name, without control characters");
  return key_;
}

void Field::allow(const std::vector<std::string>& keys) const {
  for (const Field& member : members()) {
    if (std::ranges::find(keys, member.key()) != keys.end()) continue;
    throw InputError(fmt::format("{}: unknown key. {}Known here: {}.", member.place(),
                                 did_you_mean(member.key(), keys), join(keys)));
  }
}

double Field::number(Range range, std::optional<double> fallback) const {
  if (!*this && fallback) return take(*fallback);
  const auto value = as_number();
  if (!value || !range.holds(*value))
    expected("a number " + range.describe() + unquoted_hint(*this));
  return *value;
}

std::optional<double> Field::optional_number(Range range) const {
  return *this ? std::optional(number(range)) : std::nullopt;
}

std::size_t Field::count(std::size_t low, std::size_t high,
                         std::optional<std::size_t> fallback) const {
  if (!*this && fallback)
    return static_cast<std::size_t>(take(static_cast<std::int64_t>(*fallback)));
  const auto value = as_number();
  if (!value || *value != std::floor(*value) || *value < static_cast<double>(low) ||
      *value > static_cast<double>(high)) {
    expected(fmt::format("a whole number from {} to {}{}", low, high, unquoted_hint(*this)));
  }
  return is<double>() ? static_cast<std::size_t>(*value)
                      : static_cast<std::size_t>(*setting_->as<std::int64_t>());
}

bool Field::flag(bool fallback) const {
  if (!*this) return take(fallback);
  if (!is<bool>()) expected("true or false");
  return *setting_->as<bool>();
}

std::string Field::text(std::optional<std::string> fallback) const {
  if (!*this && fallback) return take(*std::move(fallback));
  if (!is<std::string>()) expected("text in quotation marks");
  return *setting_->as<std::string>();
}

Date Field::date() const {
  if (is<Date>()) return *setting_->as<Date>();
  const auto date = is<std::string>() ? parse_date(text()) : std::nullopt;
  if (!date) expected("a date such as 2024-01-31, in the years 1800 to 2300");
  return *date;
}

Zone Field::zone() const {
  const auto zone = Zone::find(text("UTC"));
  if (!zone) expected(R"(a zone of the IANA database, such as "Europe/Berlin" or "UTC")");
  return *zone;
}

std::size_t Field::choice(const std::vector<std::string>& names,
                          std::optional<std::size_t> fallback) const {
  if (!*this && fallback) {
    if (*fallback < names.size()) take(names[*fallback]);
    return *fallback;
  }
  const auto found =
      is<std::string>() ? std::ranges::find(names, lower_case(text()), lower_case) : names.end();
  if (found == names.end()) expected(fmt::format("one of \"{}\"", join(names, "\", \"")));
  return static_cast<std::size_t>(found - names.begin());
}

std::vector<Field> Field::items() const {
  if (!*this) return {};
  if (!is<Setting::List>()) expected("a list in square brackets");
  std::vector<Field> fields;
  for (const Setting& item : setting_->as<Setting::List>()->items) {
    Field field(item, taken_);
    field.path_ = fmt::format("{}[{}]", path_, fields.size() + 1);
    fields.push_back(std::move(field));
  }
  return fields;
}

std::vector<double> Field::numbers(Range range) const {
  std::vector<double> values;
  for (const Field& item : items()) values.push_back(item.number(range));
  return values;
}

std::vector<Field> Field::members() const {
  if (!*this) return {};
  expect_table();
  std::vector<Field> fields;
  for (const Setting& member : setting_->as<Setting::Table>()->members) {
    Field field(member, taken_);
    field.key_ = member.key;
    field.path_ = key_path(path_, member.key);
    fields.push_back(std::move(field));
  }
  return fields;
}

std::string Field::place() const { return path_.empty() ? origin_ : origin_ + ": " + path_; }

void Field::fail(std::string_view problem) const {
  if (!*this) throw InputError(fmt::format("{} is missing: {}.", place(), problem));
  constexpr std::size_t longest_shown = 120;
  const std::string value = to_toml(*setting_);
  throw InputError(fmt::format("{}{}: {}.", place(),
                               value.size() > longest_shown ? "" : " = " + value, problem));
}

void Field::expected(std::string_view what) const { fail(fmt::format("expected {}", what)); }

std::optional<double> Field::as_number() const {
  if (is<double>()) return *setting_->as<double>();
  if (is<std::int64_t>()) return static_cast<double>(*setting_->as<std::int64_t>());
  return {};
}

void Field::expect_table() const {
  if (*this && !is<Setting::Table>()) expected("a table of keys");
}

}  // namespace derfolio
