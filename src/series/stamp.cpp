#include "series/stamp.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "derfolio/core/text.hpp"
#include "series/scanner.hpp"
#include "series/words.hpp"
#include "series/zone_names.hpp"

namespace derfolio::series {
namespace {

/// How the months begin in English, German, French, Spanish, Italian and Dutch.
constexpr std::array<std::string_view, 12> month_stems{"jan ene gen jän",
                                                       "feb fév",
                                                       "mar mär mrz maa mrt",
                                                       "apr avr abr",
                                                       "may mai mag mei",
                                                       "jun juin giu",
                                                       "jul juil lug",
                                                       "aug aoû ago",
                                                       "sep set",
                                                       "oct okt ott",
                                                       "nov",
                                                       "dec dez déc dic"};

int month_named(std::string_view word) {
  if (word.size() < 3 || word.size() > 10) return 0;
  for (std::size_t month = 0; month < month_stems.size(); ++month) {
    for (const auto stem : split(month_stems.at(month), ' ')) {
      if (word.starts_with(stem)) return static_cast<int>(month) + 1;
    }
  }
  return 0;
}

bool is_weekday(std::string_view word) {
  constexpr std::array<std::string_view, 11> stems{"mo", "tu", "we", "th", "fr", "sa",
                                                   "su", "di", "mi", "do", "so"};
  return word.size() >= 2 && word.size() <= 10 && std::ranges::count(stems, word.substr(0, 2)) > 0;
}

std::optional<Day> day_of(std::string_view year, int month, std::string_view day, bool swappable) {
  if ((year.size() != 4 && year.size() != 2) || day.empty() || day.size() > 2) return {};
  int century = 0;
  if (year.size() == 2) century = value_of(year) < 70 ? 2000 : 1900;
  const Day found{century + value_of(year), month, value_of(day), swappable};
  if (!found.date(DateOrder::day_first) && !found.date(DateOrder::month_first)) return {};
  return found;
}

std::optional<Day> scan_day(Scanner& scanner) {
  if (is_letter(scanner.peek())) {  // Jan 31, 2024
    const int month = month_named(scanner.word());
    scanner.skip_any(" .-");
    const auto day = scanner.digits();
    scanner.skip_any(" ,-");
    return day_of(scanner.digits(), month, day, false);
  }
  const auto first = scanner.digits();
  const char mark = scanner.peek();
  scanner.skip_any(" .-/");
  const bool named = is_letter(scanner.peek());
  const auto middle = named ? scanner.word() : scanner.digits();
  if (!named && (mark == ' ' || scanner.peek() != mark || middle.size() > 2)) return {};
  scanner.skip_any(named ? " .,-/" : ".-/");
  const int month = named ? month_named(middle) : value_of(middle);
  if (first.size() == 4) return day_of(first, month, scanner.digits(), false);
  auto day = day_of(scanner.digits(), month, first, !named);
  if (day) day->dotted = mark == '.';
  return day;
}

std::optional<std::chrono::seconds> clock_of(int hour, int minute, int second) {
  const std::chrono::seconds clock(3600L * hour + 60L * minute + second);
  if (minute > 59 || second > 59 || clock > std::chrono::hours(24)) return {};
  return clock;
}

/// HH, HHMM or HHMMSS.
std::optional<std::chrono::seconds> packed_clock(std::string_view digits) {
  if (digits.size() > 6 || digits.size() % 2 != 0) return {};
  const auto pair = [&](std::size_t at) {
    return at < digits.size() ? value_of(digits.substr(at, 2)) : 0;
  };
  return clock_of(pair(0), pair(2), pair(4));
}

/// Passes a word that marks a time of day, and moves a 12-hour clock's hour onto the 24-hour one.
bool scan_clock_word(Scanner& scanner, int& hour) {
  Scanner ahead = scanner;
  ahead.skip_any(" ");
  if (hour <= 12 && (ahead.skip("am") || ahead.skip("a.m."))) {
    hour %= 12;
  } else if (hour <= 12 && (ahead.skip("pm") || ahead.skip("p.m."))) {
    hour = hour % 12 + 12;
  } else if (!ahead.skip("uhr")) {
    return false;
  }
  scanner = ahead;
  return true;
}

/// Passes a mark of the hour that autumn repeats, and notes which of the two it means, if it tells.
void scan_repeat_mark(Scanner& scanner, std::optional<bool>& is_repeat) {
  if (scanner.done() || scanner.peek() == ':') return;
  Scanner ahead = scanner;
  ahead.skip_any(" ");
  const bool bracketed = ahead.skip("(");
  const std::string_view mark = bracketed ? ahead.until(")") : ahead.word();
  if (bracketed ? !ahead.skip(")") : ahead.peek() == '.') return;  // As in a.m.
  const auto is_one_of = [&](std::initializer_list<std::string_view> marks) {
    return std::ranges::count(marks, mark) > 0;
  };
  if (is_one_of({"a", "1", "sommerzeit", "sz"})) {
    is_repeat = false;
  } else if (is_one_of({"b", "2", "winterzeit", "normalzeit", "wz"})) {
    is_repeat = true;
  } else if (!is_one_of({"x", "dst", "*"}) &&
             !(mark.empty() && (ahead.skip("*") || ahead.skip("'")))) {
    return;  // The others leave it to the order of the rows.
  }
  scanner = ahead;
}

/// Where it may be `loose`, an hour alone or with a dot counts too.
std::optional<std::chrono::seconds> scan_clock(Scanner& scanner, bool loose,
                                               std::optional<bool>& is_repeat) {
  const auto first = scanner.digits();
  if (first.size() > 2) return loose ? packed_clock(first) : std::nullopt;
  if (first.empty()) return {};
  std::array<int, 3> parts{value_of(first), 0, 0};
  const bool may_repeat = parts[0] <= 4;
  if (may_repeat) scan_repeat_mark(scanner, is_repeat);
  std::size_t count = 1;
  for (; count < 3 && (scanner.skip(":") || (loose && scanner.skip("."))); ++count) {
    const auto digits = scanner.digits();
    if (digits.size() != 2) return {};
    parts.at(count) = value_of(digits);
  }
  const bool rounds_up = count == 3 && scanner.skip(".") && scanner.digits() >= "5";

  if (!scan_clock_word(scanner, parts[0]) && count == 1 && !loose) return {};
  if (may_repeat) scan_repeat_mark(scanner, is_repeat);
  const auto clock = clock_of(parts[0], parts[1], parts[2]);
  return clock && rounds_up ? std::optional(*clock + std::chrono::seconds(1)) : clock;
}

/// 20240131, 2024013123, 20240131:2300, 2024013123:00 and 20240131T230000Z.
std::optional<Moment> scan_compact(Scanner& scanner, bool bare) {
  const auto digits = scanner.digits();
  if (digits.size() < 8 || (!digits.starts_with("19") && !digits.starts_with("20"))) return {};
  std::string clock(digits.substr(8));
  if (scanner.skip(":") || scanner.skip("t") || scanner.skip(" ") || scanner.skip("_")) {
    do {
      clock += scanner.digits();
    } while (scanner.skip(":"));
  } else if (!bare) {
    return {};
  }
  Moment moment{.day = day_of(digits.substr(0, 4), value_of(digits.substr(4, 2)),
                              digits.substr(6, 2), false)};
  if (!clock.empty()) moment.clock = packed_clock(clock);
  if (!moment.day || (!clock.empty() && !moment.clock)) return {};
  moment.offset = scan_offset(scanner, true);
  return moment;
}

std::optional<Moment> scan_moment(Scanner& scanner, Digits digits, bool loose_clock) {
  Scanner ahead = scanner;
  if (auto compact = scan_compact(ahead, digits == Digits::compact)) {
    scanner = ahead;
    return compact;
  }
  ahead = scanner;
  if (is_weekday(ahead.word())) {
    ahead.skip_any(" .,");
    scanner = ahead;
  }
  ahead = scanner;
  const bool year_first = Scanner(scanner).digits().size() == 4;
  Moment moment{.day = scan_day(ahead)};
  if (moment.day) {
    scanner = ahead;
    ahead.skip_any(" ,_");
    ahead.skip("t");
    if (ahead.rest().find(':') == 3) ahead.skip(";");
    if (!is_digit(ahead.peek())) return moment;
    scanner = ahead;
  }
  const std::size_t before_clock = scanner.rest().size();
  moment.clock = scan_clock(scanner, loose_clock || moment.day, moment.is_repeat);
  if (!moment.clock) return {};
  // A minus sign joins the ends of 00:00-01:00, but starts an offset in 00:00 -01:00 or
  // 00:00:00-01:00.
  const std::string_view rest = scanner.rest();
  const bool after_seconds = before_clock - rest.size() >= 7 && rest.size() <= 6;
  const bool set_off =
      rest.starts_with(" -") || (rest.size() == 5 && rest.find(':') == std::string_view::npos);
  moment.offset = scan_offset(scanner, year_first || (moment.day && (after_seconds || set_off)));
  return moment;
}

Moment moment_after(Date epoch, double elapsed_seconds) {
  const ClockTime time = epoch + std::chrono::seconds(std::llround(elapsed_seconds));
  const Date date = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day parts(date);
  return {.day = Day{static_cast<int>(parts.year()),
                     static_cast<int>(static_cast<unsigned>(parts.month())),
                     static_cast<int>(static_cast<unsigned>(parts.day()))},
          .clock = time - date};
}

std::optional<Stamp> parse_count(std::string_view text, Digits digits) {
  std::string number(text);
  std::ranges::replace(number, ',', '.');
  const double count = parse_number(number).value_or(0);
  if (digits >= Digits::serial) {
    const Date epoch =
        (digits == Digits::serial ? make_date(1899, 12, 30) : make_date(1904, 1, 1)).value();
    if (count < 20'000 || count > 80'000) return {};
    // Five decimals, as a spreadsheet shows them, are only good to the minute.
    return Stamp{moment_after(epoch, 60 * std::round(count * 1440))};
  }
  const double elapsed = count > 1e11 ? count / 1000 : count;
  if (elapsed < 6e8 || elapsed > 4e9) return {};
  Stamp stamp{moment_after(Date(), elapsed)};
  stamp.start.offset = Minutes(0);
  return stamp;
}

bool skip_range_mark(Scanner& scanner) {
  scanner.skip_any(" ");
  const bool found = scanner.skip("->") || scanner.skip("-") || scanner.skip("/") ||
                     scanner.skip("to") || scanner.skip("bis");
  scanner.skip_any(" ");
  return found;
}

}  // namespace

std::optional<Date> Day::date(DateOrder order) const {
  const bool swapped = swappable && order == DateOrder::month_first;
  return make_date(year, swapped ? day : month, swapped ? month : day);
}

std::optional<Stamp> parse_stamp(std::string_view text, Digits digits) {
  if (text.size() < 3 || text.size() > 100) return {};
  if (digits >= Digits::serial) return parse_count(text, digits);
  const std::string lowered = plain(text);
  Scanner scanner(lowered);
  Scanner hour_range = scanner;  // As in 00 - 01.
  const auto skip_hour = [&] {
    std::optional<bool> ignored;
    if (hour_range.digits().size() > 2) return false;
    scan_repeat_mark(hour_range, ignored);
    return true;
  };
  const bool loose = skip_hour() && skip_range_mark(hour_range) && skip_hour() && hour_range.done();

  if (const auto start = scan_moment(scanner, digits, loose)) {
    if (scanner.done()) return Stamp{*start};
    if (!skip_range_mark(scanner)) return {};
    const auto end = scan_moment(scanner, digits, true);
    return end && scanner.done() ? std::optional(Stamp{*start, end}) : std::nullopt;
  }
  return digits == Digits::compact ? parse_count(text, digits) : std::nullopt;
}

}  // namespace derfolio::series
