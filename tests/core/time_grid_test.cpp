#include "derfolio/core/time_grid.hpp"

#include "support/folder.hpp"

namespace derfolio::test {
namespace {

TimeGrid berlin(const char* start, std::size_t days, int minutes) {
  return TimeGrid({.zone = Zone::find("Europe/Berlin").value(),
                   .start = parse_date(start).value(),
                   .days = days,
                   .step = Minutes(minutes)});
}

TEST(TimeGrid, ClockChangesMakeShortAndLongDays) {
  EXPECT_EQ(berlin("2024-03-31", 1, 15).steps(), 92);
  EXPECT_EQ(berlin("2024-10-27", 1, 15).steps(), 100);
  const TimeGrid year = berlin("2024-01-01", 366, 60);
  EXPECT_EQ(year.steps(), 8784);
  EXPECT_EQ(format_utc(year.time(0)), "2023-12-31T23:00:00Z");
  EXPECT_EQ(year.windows()[year.window_of(parse_date("2024-10-27").value()).value()].count, 25);
  EXPECT_FALSE(year.window_of(parse_date("2025-01-01").value()));
}

TEST(TimeGrid, TheRepeatedHourKeepsItsClockHour) {
  const TimeGrid day = berlin("2024-10-27", 1, 60);
  EXPECT_EQ(day.clock_hour(2), 2);
  EXPECT_EQ(day.clock_hour(3), 2);
  EXPECT_EQ(day.clock_hour(24), 23);
}

TEST(TimeGrid, EachDayCountsByTheLengthOfItsYear) {
  EXPECT_DOUBLE_EQ(berlin("2024-01-01", 366, 60).years(), 1);
  EXPECT_DOUBLE_EQ(berlin("2024-12-31", 2, 60).years(), 1.0 / 366 + 1.0 / 365);
}

TEST(TimeGrid, AHalfHourChangeNeedsFinerSteps) {
  const TimeGrid::Extent extent{.zone = Zone::find("Australia/Lord_Howe").value(),
                                .start = parse_date("2024-04-07").value()};
  expect_refusal([&] { TimeGrid{extent}; }, {"2024-04-07", "study.step_minutes"});
}

TEST(Calendar, RefusesDatesAndZonesThatDoNotExist) {
  EXPECT_FALSE(parse_date("2023-02-29"));
  EXPECT_FALSE(parse_date("2024-1-1"));
  EXPECT_FALSE(Zone::find("Europe/Atlantis"));
  EXPECT_FALSE(Zone::find("/etc/localtime"));
}

}  // namespace
}  // namespace derfolio::test
