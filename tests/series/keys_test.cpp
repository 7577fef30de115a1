#include "support/series.hpp"

namespace derfolio::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

TEST(SeriesKeys, RepeatedRowsArePickedOrAddedOnlyOnRequest) {
  const std::string zones =
      "t,zone,p\n2024-01-31T12:00Z,North,1\n2024-01-31T12:00Z,South,10\n"
      "2024-01-31T13:00Z,North,2\n2024-01-31T13:00Z,South,20\n2024-01-31T14:00Z,North,3\n";
  expect_refusal([&] { read_text(zones); },
                 {"a.csv:3", "repeated", "line 2", "where = { zone = \"North\" }"});
  EXPECT_EQ(shown(read_text(zones, "where = { Zone = 'south' }")), "2024-01-31T12:00/60: 10 20");
  EXPECT_EQ(shown(read_text(zones, "combine = 'sum'")), "2024-01-31T12:00/60: 11 22 -");
  expect_refusal([&] { read_text(zones + "2024-01-31T14:00Z,North,3", "combine = 'sum'"); },
                 {"a.csv:7", "twice"});
  expect_refusal([&] { read_text(zones, "where = { zone = 'East' }"); },
                 {"East", R"("North", "South")"});
}

TEST(SeriesKeys, FilesAreJoinedByTime) {
  SeriesFolder folder;
  folder.write("day 1.csv", counting_csv("2024-01-31T14", 2, 30, 7));
  folder.write("day 2.csv", counting_csv("2024-01-31T11", 2));
  const std::string joined = "2024-01-31T11:00/30: 0 0 1 1 - - 7 8";
  EXPECT_EQ(shown(folder.whole("file = 'day*.csv'")), joined);
  EXPECT_EQ(shown(folder.whole("file = ['day 1.csv', 'day 2.csv', 'day 1.csv']")), joined);
  folder.write("day 3.csv", counting_csv("2024-01-31T12", 2));
  expect_refusal([&] { folder.whole("file = 'day*'"); },
                 {"day 2.csv", "day 3.csv", "2024-01-31T12:00"});
  expect_refusal([&] { folder.whole("file = 'week*'"); }, {"week*", "no file fits"});
}

TEST(SeriesKeys, UnitsComeFromTheHeadingOrTheKey) {
  const auto first = [](const std::string& heading, const std::string& keys,
                        const SeriesRule& rule) {
    return read_text("t;" + heading + "\n2024-01-31T12:00Z;50\n2024-01-31T12:15Z;50", keys, rule)
        .values[0];
  };
  const SeriesRule kilowatts{SeriesRule::Measure::kilowatts, range::any};
  EXPECT_DOUBLE_EQ(first("Wind [MW]", "capacity_mw = 200", series_rule::per_unit), 0.25);
  EXPECT_DOUBLE_EQ(first("Wind[MWh]", "capacity_mw = 400", series_rule::per_unit), 0.5);
  EXPECT_DOUBLE_EQ(first("pv_kw", "capacity_mw = 0.1", series_rule::per_unit), 0.5);
  EXPECT_DOUBLE_EQ(first("pv1_kw", "capacity_mw = 0.1", series_rule::per_unit), 0.5);
  EXPECT_DOUBLE_EQ(first("Turbine 3 MW", "unit = 'kW', capacity_mw = 2", series_rule::per_unit),
                   0.025);
  EXPECT_DOUBLE_EQ(first("Load factor (%)", "", series_rule::per_unit), 0.5);
  EXPECT_DOUBLE_EQ(first("Heat (kWh)", "", kilowatts), 200);
  EXPECT_DOUBLE_EQ(first("Heat (kWh/h)", "", kilowatts), 50);
  expect_refusal([&] { first("SpotPriceDKK", "", series_rule::price); }, {"exchange rate"});
  EXPECT_DOUBLE_EQ(first("Heat in MW", "", kilowatts), 50'000);
  EXPECT_DOUBLE_EQ(first("price_eur_per_mwh", "", series_rule::price), 50);
  EXPECT_DOUBLE_EQ(first("Preis [ct/kWh]", "", series_rule::price), 500);
  EXPECT_DOUBLE_EQ(first("Price [NOK/MWh]", "scale = 0.1", series_rule::price), 5);
  expect_refusal([&] { first("Price [NOK/MWh]", "", series_rule::price); }, {"exchange rate"});
  expect_refusal([&] { first("Wind [MW]", "", series_rule::price); }, {"is in MW", "does not fit"});
  expect_refusal([&] { first("Wind", "", series_rule::per_unit); }, {"is 50", "capacity_mw"});
}

TEST(SeriesKeys, AUnitColumnSpeaksForTheChosenRows) {
  const std::string text =
      "t,Unit,p\n2024-01-31T12:00Z,EUR/MWh,1\n2024-01-31T13:00Z,ct/kWh,2\n2024-01-31T14:00Z,ct/"
      "kWh,3";
  expect_refusal([&] { read_text(text); }, {"a.csv:3", "ct/kWh", "where"});
  EXPECT_EQ(shown(read_text(text, "where = { Unit = 'ct/kWh' }")), "2024-01-31T13:00/60: 20 30");
}

TEST(SeriesKeys, ASmallOvershootIsClippedAndSaid) {
  SeriesFolder folder;
  folder.write("a.csv", "t,wind\n2024-01-31T12:00Z,-0.002\n2024-01-31T13:00Z,1.03");
  EXPECT_THAT(folder.whole("", series_rule::per_unit).values, testing::ElementsAre(0, 1));
  EXPECT_THAT(folder.warnings, Contains(HasSubstr("2 values lie just outside")));
}

TEST(SeriesKeys, GapsAreFilledOnlyAsToldAndAreCounted) {
  SeriesFolder folder;
  folder.write("a.csv", counting_csv("2024-05-05T22", 2, 60, 9) +
                            counting_csv("2024-05-06T02", 20, 60, 16) +
                            counting_csv("2024-05-08T00", 2));
  const auto third_hour = [&](const std::string& keys) {
    return folder.on_grid(keys, berlin_days("2024-05-06"))[2];
  };
  expect_refusal([&] { third_hour(""); },
                 {"a.csv", "2 values", "2024-05-06T00:00:00Z to 2024-05-06T01:00:00Z", "fill = "});
  EXPECT_EQ(third_hour("fill = 'linear'"), 12);
  EXPECT_EQ(third_hour("fill = 'previous'"), 10);
  EXPECT_EQ(third_hour("fill = 'zero'"), 0);
  EXPECT_EQ(third_hour("fill = 77"), 77);
  EXPECT_THAT(folder.warnings, Contains(HasSubstr("filled 2 missing values of a.csv")));
}

}  // namespace
}  // namespace derfolio::test
