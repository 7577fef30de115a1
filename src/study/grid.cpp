#include <fmt/format.h>

#include "derfolio/core/limits.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

/// Whole days, up to the one before `end`.
struct DateSpan {
  Date first;
  Date end;
};

DateSpan whole_days(const Timeline& timeline, const Zone& zone) {
  Date first = zone.date(timeline.start);
  if (zone.midnight(first) < timeline.start) first += std::chrono::days(1);
  return {.first = first, .end = zone.date(timeline.end())};
}

}  // namespace

TimeGrid read_grid(const Field& root, const Zone& zone, SeriesReader& series) {
  const Field table = root["study"];
  const Field step = table["step_minutes"];
  const double minutes = step.number({.low = 15, .high = 60}, 60);
  if (minutes != 60 && minutes != 30 && minutes != 15) step.expected("60, 30 or 15");

  TimeGrid::Extent extent{.zone = zone, .step = Minutes(static_cast<int>(minutes))};
  const auto steps_per_day = static_cast<std::size_t>(std::chrono::days(1) / extent.step);
  extent.window_days = table["window_days"].count(1, limits::window_steps / steps_per_day, 1);
  if (table["start"] && table["days"]) {
    extent.start = table["start"].date();
    extent.days = table["days"].count(1, limits::days);
    return TimeGrid(extent);
  }

  const Field source = root["market"]["day_ahead"];
  const Field price =
      source[source["forecast"].is<std::string>() && source["actual"] ? "actual" : "forecast"];
  if (!price) price.expected(R"(the price series, as { file = "...", column = "..." })");
  if (!price.is<Setting::Table>()) {
    table[table["start"] ? "days" : "start"].fail(
        "the price is not read from a file, so the study needs both start and days");
  }
  const Timeline timeline = series.read_whole(price, series_rule::price);
  const DateSpan covered = whole_days(timeline, zone);
  extent.start = table["start"] ? table["start"].date() : covered.first;
  const auto available = (covered.end - extent.start).count();
  if (!table["days"] && (available < 1 || available > static_cast<long>(limits::days))) {
    price.fail(fmt::format(
        "it runs from {} to {}, but a study needs 1 to {} whole days from {} in {}. Check "
        "study.start, study.days and study.timezone{}",
        format_utc(timeline.start), format_utc(timeline.end()), limits::days,
        format_date(extent.start), zone.name(),
        timeline.start - timeline.step == zone.midnight(zone.date(timeline.start))
            ? R"(. If its times mark the end of their interval, set stamp = "end")"
            : ""));
  }
  extent.days = table["days"].count(1, limits::days, static_cast<std::size_t>(available));
  return TimeGrid(extent);
}

}  // namespace derfolio
