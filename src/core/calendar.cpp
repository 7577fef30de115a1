#include "derfolio/core/calendar.hpp"

#include <cctz/civil_time.h>
#include <cctz/time_zone.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include "derfolio/core/errors.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio {
namespace {

constexpr cctz::civil_second civil_epoch{1970, 1, 1};

/// The name as the database spells it, whose files are named after its zones.
std::string in_database_case(const std::string& name) {
  namespace fs = std::filesystem;
  const char* const own_folder = std::getenv("TZDIR");
  const fs::path root = own_folder != nullptr ? own_folder : "/usr/share/zoneinfo";
  fs::path found;
  for (const std::string_view part : split(name, '/')) {
    std::error_code absent;
    const fs::directory_iterator entries(root / found, absent);
    const auto entry = std::find_if(begin(entries), end(entries), [&](const auto& one) {
      return lower_case(one.path().filename().string()) == lower_case(part);
    });
    if (entry == end(entries)) return name;
    found /= entry->path().filename();
  }
  return found.string();
}

}  // namespace

std::optional<Date> make_date(int year, int month, int day) {
  if (year < 1800 || year > 2300 || month < 1 || month > 12 || day < 1 || day > 31) return {};
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return {};
  return Date(date);
}

std::optional<Date> parse_date(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return {};
  const auto part = [&](std::size_t first, std::size_t length) {
    int value = 0;
    const char* end = text.data() + first + length;
    return std::from_chars(text.data() + first, end, value).ptr == end ? value : 0;
  };
  return make_date(part(0, 4), part(5, 2), part(8, 2));
}

std::string format_date(Date date) {
  const std::chrono::year_month_day parts(date);
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(parts.year()),
                     static_cast<unsigned>(parts.month()), static_cast<unsigned>(parts.day()));
}

std::string format_utc(Instant instant) {
  return cctz::format("%Y-%m-%dT%H:%M:%SZ", instant, cctz::utc_time_zone());
}

Zone::Zone() : name_("UTC"), rules_(std::make_shared<cctz::time_zone>(cctz::utc_time_zone())) {}

std::optional<Zone> Zone::find(const std::string& name) {
  // cctz would also take a path or the machine's own zone, and a study must not depend on either.
  const bool portable = !name.empty() && lower_case(name) != "localtime" && name.front() != '/' &&
                        name.find_first_of(".:") == std::string::npos;
  cctz::time_zone rules;
  if (!portable) return {};
  Zone zone;
  zone.name_ = cctz::load_time_zone(name, &rules) ? name : in_database_case(name);
  if (!cctz::load_time_zone(zone.name_, &rules)) {
    if (name.find('/') == std::string::npos || cctz::load_time_zone("Europe/Berlin", &rules))
      return {};
    throw InputError(
        fmt::format("The zone {} cannot be loaded, since this machine has no time zone data. "
                    "Install the package tzdata, or set TZDIR to the folder that holds it.",
                    in_quotes(name)));
  }
  zone.rules_ = std::make_shared<cctz::time_zone>(rules);
  return zone;
}

Zone::Readings Zone::instants(ClockTime time) const {
  const auto found = rules_->lookup(civil_epoch + time.time_since_epoch().count());
  if (found.kind == cctz::time_zone::civil_lookup::SKIPPED) {
    return {.first = found.trans, .second = found.trans, .skipped = true};
  }
  return {.first = found.pre, .second = found.post};
}

ClockTime Zone::clock(Instant instant) const {
  return ClockTime(std::chrono::seconds(rules_->lookup(instant).cs - civil_epoch));
}

Date Zone::date(Instant instant) const {
  return std::chrono::floor<std::chrono::days>(clock(instant));
}

std::string Zone::format(Instant instant) const {
  return cctz::format("%Y-%m-%dT%H:%M:%S%Ez", instant, *rules_);
}

}  // namespace derfolio
