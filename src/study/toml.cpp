#include "study/toml.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "derfolio/core/encoding.hpp"
#include "derfolio/core/errors.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio {
namespace {

using Locate = std::function<std::string(const toml::node&)>;

[[noreturn]] void refuse_nesting(const std::string& place) {
  throw InputError(fmt::format("{}: keys or lists are nested deeper than the limit of {} levels.",
                               place, limits::nesting));
}

/// Where the string or the comment that starts at `at` ends.
std::size_t end_of_text(std::string_view text, std::size_t at) {
  const char quote = text[at];
  if (quote == '#') return std::min(text.find('\n', at), text.size());
  const std::string triple(3, quote);
  const bool multiline = text.substr(at).starts_with(triple);
  for (at += multiline ? 3 : 1; at < text.size(); ++at) {
    if (text[at] == '\\' && quote == '"') {
      ++at;
    } else if (multiline && text.substr(at).starts_with(triple)) {
      return std::min(text.find_first_not_of(quote, at), text.size());
    } else if (!multiline && (text[at] == quote || text[at] == '\n')) {
      return at + 1;
    }
  }
  return text.size();
}

/// toml++ recurses once per part of a dotted key, so a very long one would overflow the stack. It
/// also takes quadratic time over the tables that keys imply.
void refuse_long_keys(std::string_view text, const std::string& file) {
  constexpr std::size_t most_dots = 200;
  constexpr std::size_t most_in_keys = 40'000;
  const auto place = [&](std::size_t at) {
    return fmt::format("{}:{}", file, std::ranges::count(text.substr(0, at), '\n') + 1);
  };
  std::size_t dots = 0;
  std::size_t in_keys = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    if (letter == '.' && ++dots > most_dots) refuse_nesting(place(at));
    // Before a bracket, the last dot may be that of a number.
    if (letter == '=' || (letter == ']' && dots > 0)) in_keys += letter == '=' ? dots : dots - 1;
    if (in_keys > most_in_keys)
      throw InputError(fmt::format(
          "{}: its keys have more than the limit of {} dots. Group them under [table] headings.",
          place(at), most_in_keys));
    if (std::string_view("\n,=]").find(letter) != std::string_view::npos) dots = 0;
    at = letter == '"' || letter == '\'' || letter == '#' ? end_of_text(text, at) : at + 1;
  }
}

Setting convert(const toml::node& node, const Locate& locate, std::size_t depth) {
  Setting setting{.origin = locate(node)};
  if (depth > limits::nesting) refuse_nesting(setting.origin);
  if (const auto* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [key, value] : *table) members.emplace_back(&key, &value);
    std::stable_sort(members.begin(), members.end(), [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    Setting::Table converted;
    for (const auto& [key, value] : members) {
      converted.members.push_back(convert(*value, locate, depth + 1));
      converted.members.back().key = key->str();
    }
    setting.value = std::move(converted);
  } else if (const auto* array = node.as_array()) {
    Setting::List converted;
    for (const auto& item : *array) converted.items.push_back(convert(item, locate, depth + 1));
    setting.value = std::move(converted);
  } else if (const auto* integer = node.as_integer()) {
    setting.value = integer->get();
  } else if (const auto* real = node.as_floating_point()) {
    setting.value = real->get();
  } else if (const auto* flag = node.as_boolean()) {
    setting.value = flag->get();
  } else if (const auto* text = node.as_string()) {
    setting.value = text->get();
  } else {
    const auto* day = node.as_date();
    const auto date =
        day != nullptr ? make_date((*day)->year, (*day)->month, (*day)->day) : std::nullopt;
    if (!date) {
      throw InputError(setting.origin +
                       ": expected a date such as 2024-01-31, without a time of day, in the years "
                       "1800 to 2300.");
    }
    setting.value = *date;
  }
  return setting;
}

std::string_view remedy_for(std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("\u00A0")) return "It holds a no-break space; type a plain one";
  if (has("\u201C") || has("\u201D") || has("\u201E"))
    return "It holds curly quotation marks; type straight ones";
  if (has("```")) return "Remove this code fence";
  if (has("\\")) return "Write paths with forward slashes";
  return "Text needs quotation marks, and numbers a decimal point";
}

/// The settings of one line of an override; empty if it is no TOML or holds more than one key.
std::optional<Setting> parse_option(const std::string& line) {
  refuse_long_keys(line, "--with");
  try {
    const toml::table table = toml::parse(line);
    if (table.size() != 1 || line.find('\n') != std::string::npos) return {};
    return convert(
        table, [](const toml::node&) { return "command line"; }, 0);
  } catch (const toml::parse_error&) {
    return {};
  }
}

/// Walks down `path`, a chain of tables with one member each, and puts `value` at its end.
void put(Setting& target, const Setting& path, const Setting& value) {
  const auto* step = path.as<Setting::Table>();
  if (step == nullptr) {
    target = {.key = path.key, .origin = value.origin, .value = value.value};
    return;
  }
  if (target.as<Setting::Table>() == nullptr) target = {.key = path.key, .origin = path.origin};
  auto& members = std::get<Setting::Table>(target.value).members;
  const Setting& next = step->members.front();
  auto member = std::ranges::find(members, next.key, &Setting::key);
  if (member == members.end()) member = members.insert(member, {next.key, next.origin});
  put(*member, next, value);
}

}  // namespace

bool is_windows_1252(std::string_view bytes) {
  const auto invalid = first_invalid_utf8(bytes);
  // A file that has letters of UTF-8 before that is mixed, and would be garbled in either reading.
  return invalid && !marked_encoding(bytes) &&
         std::ranges::all_of(bytes.substr(0, *invalid),
                             [](unsigned char byte) { return byte < 0x80; });
}

std::string decode_toml(const std::string& bytes, const std::string& file) {
  auto text = to_utf8(
      bytes, marked_encoding(bytes).value_or(is_windows_1252(bytes) ? "windows-1252" : "UTF-8"));
  if (!text) {
    const auto before = std::string_view(bytes).substr(0, first_invalid_utf8(bytes).value_or(0));
    throw InputError(
        fmt::format("{}:{}: this line is not in the UTF-8 encoding. Save the file as UTF-8.", file,
                    std::ranges::count(before, '\n') + 1));
  }
  if (text->find('\n') == std::string::npos) std::ranges::replace(*text, '\r', '\n');
  return *text;
}

Setting parse_toml(std::string_view text, const std::string& file) {
  refuse_long_keys(text, file);
  try {
    const auto locate = [&](const toml::node& node) {
      return fmt::format("{}:{}", file, node.source().begin.line);
    };
    Setting root = convert(toml::parse(text), locate, 0);
    root.origin = file;
    return root;
  } catch (const toml::parse_error& error) {
    const auto lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    throw InputError(fmt::format("{}:{}: {} is not valid TOML. {}. {}.", file, line,
                                 in_quotes(trim(lines[line - 1])), printable(error.description()),
                                 remedy_for(lines[line - 1])));
  }
}

void apply_override(Setting& root, std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  const auto path = parse_option(std::string(assignment.substr(0, equals)) + " = 0");
  if (equals == std::string_view::npos || !path) {
    throw InputError(fmt::format("--with {}: expected KEY=VALUE, such as study.days=28.",
                                 in_quotes(assignment)));
  }
  const std::string text(trim(assignment.substr(equals + 1)));
  const auto parsed = parse_option("value = " + text);
  put(root, *path,
      parsed ? *parsed->find("value") : Setting{.origin = path->origin, .value = text});
}

}  // namespace derfolio
