#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace cctz {
class time_zone;
}

namespace derfolio {

using Instant = std::chrono::sys_seconds;
/// What a wall clock shows, in no particular zone.
using ClockTime = std::chrono::local_seconds;
using Date = std::chrono::local_days;
using Minutes = std::chrono::minutes;

std::optional<Date> make_date(int year, int month, int day);
/// Reads `2024-12-31`.
std::optional<Date> parse_date(std::string_view text);
std::string format_date(Date date);
/// Writes `2024-12-31T22:00:00Z`.
std::string format_utc(Instant instant);

/// A time zone of the IANA database, to convert between UTC and local time. The default is UTC.
class Zone {
 public:
  /// The instants at which a clock shows one time: two in autumn, none in spring's gap.
  struct Readings {
    Instant first;  ///< In the gap, the instant of the change.
    Instant second;
    bool skipped = false;
  };

  Zone();
  /// In any letter case. Throws `InputError` if the machine has no zone data at all.
  static std::optional<Zone> find(const std::string& name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Readings instants(ClockTime time) const;
  [[nodiscard]] ClockTime clock(Instant instant) const;
  [[nodiscard]] Date date(Instant instant) const;
  [[nodiscard]] Instant midnight(Date date) const { return instants(date).first; }
  /// Writes `2024-12-31T23:00:00+01:00`.
  [[nodiscard]] std::string format(Instant instant) const;

 private:
  std::string name_;
  std::shared_ptr<const cctz::time_zone> rules_;
};

}  // namespace derfolio
