#include "derfolio/core/calendar.hpp"

#include <cctz/civil_time.h>
#include <cctz/time_zone.h>
#include <fmt/core.h>

#include <charconv>

namespace derfolio {
namespace {

constexpr cctz::civil_second civil_epoch{1970, 1, 1};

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
  const bool portable = !name.empty() && name != "localtime" && name.front() != '/' &&
                        name.find_first_of(".:") == std::string::npos;
  cctz::time_zone rules;
  if (!portable || !cctz::load_time_zone(name, &rules)) return {};
  Zone zone;
  zone.name_ = name;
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
