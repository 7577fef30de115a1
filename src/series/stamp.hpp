#pragma once

#include <chrono>
#include <optional>
#include <string_view>

#include "derfolio/core/calendar.hpp"

namespace derfolio::series {

/// Whether the day or the month comes first in a date such as 03/04/2024.
enum class DateOrder { day_first, month_first };

/// A date as it is written.
struct Day {
  int year = 0;
  int month = 0;
  int day = 0;
  bool swappable = false;  ///< As in 03/04/2024, where `day` is only the first number.
  bool dotted = false;     ///< With dots, the day comes first unless something says otherwise.

  [[nodiscard]] std::optional<Date> date(DateOrder order) const;
  bool operator==(const Day&) const = default;
};

/// A date, a time of day, or both.
struct Moment {
  std::optional<Day> day;
  std::optional<std::chrono::seconds> clock;  ///< Up to 24:00.
  std::optional<Minutes> offset;              ///< From UTC.
  std::optional<bool> is_repeat =
      {};  ///< In the hour that autumn repeats: whether a mark says second.
};

/// What a time cell says: a moment, or an interval.
struct Stamp {
  Moment start;
  std::optional<Moment> end = {};
};

/// Which cells of bare digits are times.
enum class Digits {
  none,
  compact,  ///< 20240131, with or without hours and minutes; or Unix seconds or milliseconds.
  serial,   ///< A spreadsheet's days since 1900.
  serial_1904,
};

std::optional<Stamp> parse_stamp(std::string_view text, Digits digits = Digits::none);

}  // namespace derfolio::series
