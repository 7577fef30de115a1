#include "series/zone_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "series/words.hpp"

namespace derfolio::series {
namespace {

/// A time zone's abbreviation, with its offset from UTC and the IANA zone that it stands for.
struct Abbreviation {
  std::string_view name;
  int hours;
  const char* zone;
  bool only_in_capitals = false;  ///< In small letters, a heading may mean a word by it.
};

constexpr std::array abbreviations{Abbreviation{"utc", 0, "UTC"},
                                   Abbreviation{"gmt", 0, "UTC"},
                                   Abbreviation{"cet", 1, "Europe/Berlin"},
                                   Abbreviation{"cest", 2, "Europe/Berlin"},
                                   Abbreviation{"mez", 1, "Europe/Berlin"},
                                   Abbreviation{"mesz", 2, "Europe/Berlin"},
                                   Abbreviation{"eet", 2, "Europe/Athens"},
                                   Abbreviation{"eest", 3, "Europe/Athens"},
                                   Abbreviation{"wet", 0, "Europe/Lisbon"},
                                   Abbreviation{"west", 1, "Europe/Lisbon"},
                                   Abbreviation{"bst", 1, "Europe/London"},
                                   Abbreviation{"est", -5, "America/New_York", true},
                                   Abbreviation{"edt", -4, "America/New_York", true},
                                   Abbreviation{"cst", -6, "America/Chicago", true},
                                   Abbreviation{"cdt", -5, "America/Chicago", true},
                                   Abbreviation{"mst", -7, "America/Denver", true},
                                   Abbreviation{"mdt", -6, "America/Denver", true},
                                   Abbreviation{"pst", -8, "America/Los_Angeles", true},
                                   Abbreviation{"pdt", -7, "America/Los_Angeles", true},
                                   Abbreviation{"akst", -9, "America/Anchorage", true},
                                   Abbreviation{"akdt", -8, "America/Anchorage", true},
                                   Abbreviation{"hst", -10, "Pacific/Honolulu", true},
                                   Abbreviation{"aest", 10, "Australia/Sydney", true},
                                   Abbreviation{"aedt", 11, "Australia/Sydney", true},
                                   Abbreviation{"awst", 8, "Australia/Perth", true},
                                   Abbreviation{"nzst", 12, "Pacific/Auckland", true},
                                   Abbreviation{"nzdt", 13, "Pacific/Auckland", true},
                                   Abbreviation{"jst", 9, "Asia/Tokyo", true},
                                   Abbreviation{"kst", 9, "Asia/Seoul", true},
                                   Abbreviation{"sast", 2, "Africa/Johannesburg", true},
                                   Abbreviation{"hnec", 1, "Europe/Paris", true},
                                   Abbreviation{"haec", 2, "Europe/Paris", true}};

std::optional<Minutes> scan_signed_offset(Scanner& scanner) {
  Scanner ahead = scanner;
  const int sign = ahead.peek() == '-' ? -1 : 1;
  if (!ahead.skip("+") && !ahead.skip("-")) return {};
  std::string_view hours = ahead.digits();
  std::string_view minutes = ahead.skip(":") ? ahead.digits() : "00";
  if (hours.size() == 4) {
    minutes = hours.substr(2);
    hours = hours.substr(0, 2);
  }
  if (hours.empty() || hours.size() > 2 || minutes.size() != 2) return {};
  if (value_of(hours) > 14 || value_of(minutes) > 59) return {};
  scanner = ahead;
  return Minutes(sign * (60 * value_of(hours) + value_of(minutes)));
}

}  // namespace

std::optional<Minutes> scan_offset(Scanner& scanner, bool bare_minus) {
  Scanner ahead = scanner;
  ahead.skip_any(" (");
  std::optional<Minutes> offset;
  if (ahead.peek() == '+' || (ahead.peek() == '-' && bare_minus)) {
    offset = scan_signed_offset(ahead);
    if (!offset || ahead.peek() == '.' || ahead.peek() == '/') return {};  // A date follows.
  } else if (const auto word = ahead.word(); word == "z") {
    offset = Minutes(0);
  } else {
    const auto* known = std::ranges::find(abbreviations, word, &Abbreviation::name);
    if (known == abbreviations.end()) return {};
    offset = std::chrono::hours(known->hours);
    if (known->hours == 0) offset = scan_signed_offset(ahead).value_or(Minutes(0));
    Scanner pair = ahead;
    if (pair.skip("/") && !pair.word().empty()) {  // CET/CEST does not say which of the two.
      offset.reset();
      ahead = pair;
    }
  }
  ahead.skip(")");
  scanner = ahead;
  return offset;
}

std::optional<Minutes> parse_offset(std::string_view text) {
  const std::string lowered = plain(text.substr(0, 40));
  Scanner scanner(lowered);
  const auto offset = scan_offset(scanner, true);
  return scanner.done() ? offset : std::nullopt;
}

std::optional<std::string> zone_named_in(std::string_view text) {
  if (mentions(text, {"bst"})) return "Europe/London";
  for (const Abbreviation& known : abbreviations) {
    if (known.name == "west" || !mentions(text, {known.name})) continue;
    const auto is_capital_of = [](char letter, char small) { return letter == small - 'a' + 'A'; };
    if (known.only_in_capitals && std::search(text.begin(), text.end(), known.name.begin(),
                                              known.name.end(), is_capital_of) == text.end())
      continue;
    const std::string lowered = plain(text.substr(0, 1000));
    Scanner after(std::string_view(lowered).substr(lowered.find(known.name) + known.name.size()));
    after.skip_any(" ");
    const auto offset = known.hours == 0 ? scan_signed_offset(after) : std::nullopt;
    if (!offset || offset->count() == 0) return known.zone;
    if (offset->count() % 60 != 0) return {};
    return fmt::format("Etc/GMT{:+}", -offset->count() / 60);  // These count westwards.
  }
  return {};
}

}  // namespace derfolio::series
