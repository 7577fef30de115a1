#include <fmt/format.h>

#include <numeric>

#include "support/property.hpp"
#include "support/series.hpp"

namespace derfolio::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

std::string hours_of(const std::string& date, const std::vector<int>& hours) {
  std::string text = "time,value\n";
  int value = 0;
  for (const int hour : hours) text += fmt::format("{} {:02}:00,{}\n", date, hour, ++value);
  return text;
}

TEST(SeriesTime, ClockChangesInEveryConvention) {
  const std::string autumn = "2024-10-26T22:00/60: 1 2 3 4 5";
  EXPECT_EQ(shown(read_text(hours_of("2024-10-27", {0, 1, 2, 2, 3}))), autumn);
  EXPECT_EQ(shown(read_text(hours_of("2024-10-27", {1, 2, 2, 3, 4}), "stamp = 'end'")), autumn);
  EXPECT_EQ(shown(read_text(hours_of("2024-10-27", {1, 2, 3, 3, 4}), "stamp = 'end'")), autumn);
  EXPECT_EQ(shown(read_text(hours_of("2024-10-27", {3, 2, 2, 1, 0}))),
            "2024-10-26T22:00/60: 5 4 3 2 1");
  EXPECT_EQ(shown(read_text(hours_of("2024-10-27", {0, 1, 2, 3, 4}))),
            "2024-10-26T22:00/60: 1 2 3 - 4 5");

  const std::string spring = "2024-03-30T23:00/60: 1 2 3 4";
  EXPECT_EQ(shown(read_text(hours_of("2024-03-31", {0, 1, 3, 4}))), spring);
  EXPECT_EQ(shown(read_text(hours_of("2024-03-31", {1, 2, 4, 5}), "stamp = 'end'")), spring);
  EXPECT_EQ(shown(read_text(hours_of("2024-03-31", {1, 3, 4, 5}), "stamp = 'end'")), spring);

  SeriesFolder folder;
  folder.write("a.csv", hours_of("2024-03-31", {0, 1, 2, 3}));
  EXPECT_EQ(shown(folder.whole("")), "2024-03-30T23:00/60: 1 2 4");
  EXPECT_THAT(folder.warnings, Contains(HasSubstr("a.csv:4: Europe/Berlin skips")));
  EXPECT_THAT(folder.warnings, Contains(HasSubstr("names no time zone")));
  EXPECT_EQ(shown(folder.whole("timezone = 'UTC'")), "2024-03-31T00:00/60: 1 2 3 4");
  EXPECT_THAT(folder.warnings, testing::IsEmpty());
}

TEST(SeriesTime, LocalTimesReadBackInAnyZoneStepAndOrder) {
  for_all(100, [](Random& random) {
    const Zone zone =
        Zone::find(one_of(random, {"Europe/Berlin", "Europe/Lisbon", "America/New_York"})).value();
    const Minutes step(one_of(random, {15, 30, 60}));
    const Instant start =
        Zone().midnight(parse_date(one_of(random, {"2024-03-09", "2024-03-30", "2024-10-26",
                                                   "2024-11-02", "2024-02-28"}))
                            .value());
    const bool at_end = random.chance(0.5);
    std::vector<std::string> rows;
    for (Instant time = start; time < start + std::chrono::days(2); time += step) {
      rows.push_back(fmt::format("{},{}\n", zone.format(at_end ? time + step : time).substr(0, 19),
                                 rows.size()));
    }
    std::vector<double> expected(rows.size());
    std::iota(expected.begin(), expected.end(), 0);
    if (random.chance(0.5)) std::ranges::reverse(rows);
    const Timeline read = read_text(
        std::accumulate(rows.begin(), rows.end(), std::string("t,p\n")),
        fmt::format("timezone = '{}', stamp = '{}'", zone.name(), at_end ? "end" : "start"));
    EXPECT_EQ(read.start, start);
    EXPECT_EQ(read.values, expected);
  });
}

TEST(SeriesTime, PeriodsMayChangeFromHoursToQuarterHours) {
  std::string text = "MARKET;\n";
  for (int period = 1; period <= 24; ++period) text += fmt::format("2025;10;25;{0};{0};\n", period);
  for (int period = 1; period <= 100; ++period)
    text += fmt::format("2025;10;26;{0};{0};\n", period);
  const Timeline read = read_text(text + "*\n");
  EXPECT_EQ(format_utc(read.end()), "2025-10-26T23:00:00Z");
  EXPECT_EQ(read.values.size(), 196);
  EXPECT_EQ(read.values[95], 24);
  EXPECT_EQ(read.values[97], 2);
}

TEST(SeriesTime, AStretchOfHoursIsNoGapButAMissingHourIs) {
  const std::string quarters = counting_csv("2024-05-06T10", 48, 15, 100);
  SeriesFolder folder;
  folder.write("a.csv", counting_csv("2024-05-05T22", 12) + quarters);
  const auto fine = folder.on_grid("", berlin_days("2024-05-06", 1, 15));
  EXPECT_EQ(fine[47], 11);
  EXPECT_EQ(fine[49], 101);
  EXPECT_EQ(folder.on_grid("", berlin_days("2024-05-06"))[12], 101.5);

  const SeriesRule kilowatts{SeriesRule::Measure::kilowatts, range::any};
  const auto power = folder.on_grid("unit = 'kWh'", berlin_days("2024-05-06"), kilowatts);
  EXPECT_DOUBLE_EQ(power[11], 11);
  EXPECT_DOUBLE_EQ(power[12], 100 + 101 + 102 + 103);

  EXPECT_THAT(shown(read_text(counting_csv("2024-05-06T08", 5, 15) + quarters)),
              HasSubstr("3 4 - - - 100"));
}

TEST(SeriesTime, AStatedEndSetsTheLength) {
  EXPECT_EQ(
      shown(read_text(
          "Start,End,p\n2024-01-31 01:00,2024-01-31 01:15,1\n2024-01-31 02:00,2024-01-31 02:30,2")),
      "2024-01-31T00:00/15: 1 - - - 2 2");
  EXPECT_EQ(shown(read_text("t,p\n31.01.2024 01:00 - 03:00,1\n31.01.2024 05:00 - 07:00,2")),
            "2024-01-31T00:00/120: 1 - 2");
  EXPECT_EQ(shown(read_text("von;bis;p\n15.01.2024;22.01.2024;1\n22.01.2024;29.01.2024;2")),
            "2024-01-14T23:00/10080: 1 2");
}

TEST(SeriesTime, HabitsOfMetersAndMarkets) {
  EXPECT_EQ(
      shown(read_text(
          "d;t;p\n15.01.2024;22:00;1\n15.01.2024;23:00;2\n15.01.2024;00:00;3\n16.01.2024;01:00;4")),
      "2024-01-15T20:00/60: 1 2 3 4");
  EXPECT_EQ(shown(read_text("Date,Quarter hour,p\n2024-01-15,1,5\n2024-01-15,2,6")),
            "2024-01-14T23:00/15: 5 6");
  EXPECT_EQ(shown(read_text("Date,Hour,p\n2024-03-31,0,5\n2024-03-31,1,6\n2024-03-31,3,7")),
            "2024-03-30T23:00/60: 5 6 7");
  EXPECT_EQ(shown(read_text("Date,Sunshine hours\n2024-01-15,1\n2024-01-16,8")),
            "2024-01-14T23:00/1440: 1 8");
  EXPECT_EQ(
      shown(read_text(
          "t,State,p\n27.10.2024 01:00,Long,1\n27.10.2024 02:00,Long,2\n27.10.2024 02:00,Short,3")),
      "2024-10-26T23:00/60: 1 2 3");

  const std::string summer = "t,p\n2024-06-15 02:00 CET,1\n2024-06-15 03:00 CET,2";
  expect_refusal([&] { read_text(summer); }, {"a.csv:2", "Europe/Berlin", "Etc/GMT-1"});
  EXPECT_EQ(shown(read_text(summer, "timezone = 'Europe/Berlin'")), "2024-06-15T00:00/60: 1 2");
}

TEST(SeriesTime, ADateAloneLastsItsWholeDay) {
  SeriesFolder folder;
  folder.write("a.csv", "day;gas\n26.10.2024;30\n27.10.2024;31\n");
  const auto values = folder.on_grid("", berlin_days("2024-10-26", 2));
  EXPECT_EQ(std::ranges::count(values, 30), 24);
  EXPECT_EQ(std::ranges::count(values, 31), 25);
}

TEST(SeriesTime, AnotherYearNeedsAShift) {
  SeriesFolder folder;
  folder.write("a.csv", counting_csv("2019-01-01T00", 8760));
  const TimeGrid leap_year = berlin_days("2024-01-01", 366);
  expect_refusal([&] { folder.on_grid("", leap_year); }, {"2019-01-01", "shift_years = 5"});

  const auto values = folder.on_grid("shift_years = 5", leap_year);
  const std::size_t leap_day = 1 + 59 * 24;
  EXPECT_EQ(values[0], 8759);
  EXPECT_EQ(values[1], 0);
  EXPECT_EQ(values[leap_day], 58 * 24);
  EXPECT_EQ(values[leap_day + 24], 59 * 24);
  EXPECT_THAT(folder.warnings, Contains(HasSubstr("29 February repeats the 28th, and 1 step")));

  folder.write("a.csv", counting_csv("2020-02-27T00", 96));
  EXPECT_EQ(folder.on_grid("shift_years = 3", berlin_days("2023-03-01"))[1], 72);
  EXPECT_THAT(folder.warnings, Contains(HasSubstr("29 February is left out")));
}

}  // namespace
}  // namespace derfolio::test
