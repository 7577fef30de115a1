// The same few values, in the many forms that files take. All values here are invented.
#include <fmt/format.h>

#include "support/series.hpp"

namespace derfolio::test {
namespace {

using namespace std::string_literals;

const std::string three_hours = "2024-01-31T12:00/60: 1.5 -2 3";

/// Puts the three values beside times in the given pattern, where `{0}` is the hour in Berlin,
/// `{1}` the next, `{2}` the hour in UTC and `{3}` that on a 12-hour clock.
std::string three_rows(const std::string& pattern) {
  std::string text;
  int hour = 13;
  for (const char* value : {"1.5", "-2", "3"}) {
    text += fmt::format(fmt::runtime(pattern), hour, hour + 1, hour - 1, hour - 12) + ";" + value +
            "\n";
    ++hour;
  }
  return text;
}

TEST(SeriesLayout, TimesInEverySpelling) {
  for (const char* pattern : {"2024-01-31T{2}:00:00Z",
                              "2024-01-31 {0}:00",
                              "2024-01-31T{0}:00:00.000+0100",
                              "2024/01/31 {0}:00",
                              "2024-01-31 0{3}:00-11:00",
                              "31.01.2024 {0}:00",
                              "31.1.24 {0}.00",
                              "31/01/2024 {0}:00:00 (CET)",
                              "1/31/2024 {3}:00 PM",
                              "Jan 31, 2024 {3} pm",
                              "Wed, 31 January 2024 {2}:00 GMT",
                              "31-Jan-24 {0}:00",
                              "31. Januar 2024 {0}:00 Uhr",
                              "31.01.2024 {0}:00 - 31.01.2024 {1}:00 (CET/CEST)",
                              "31.01.2024 {0}:00-{1}:00",
                              "2024-01-31T{2}:00Z/2024-01-31T{0}:00Z",
                              "31/01/2024 0{3}:00 -11:00",
                              "01/31/2024 0{3}:00:00-1100",
                              "20240131{0}",
                              "20240131:{0}00",
                              "20240131T{2}0000Z"}) {
    EXPECT_EQ(shown(read_text("time;price\n" + three_rows(pattern))), three_hours) << pattern;
  }
  EXPECT_EQ(shown(read_text("t,p\n1706702400,1.5\n1706706000,-2\n1706709600,3")), three_hours);
  EXPECT_EQ(shown(read_text("date;p\n45322,54167;1,5\n45322,58333;-2\n45322,625;3")), three_hours);
}

TEST(SeriesLayout, TimesOverSeveralColumns) {
  for (const auto& [headings, pattern] : std::vector<std::pair<std::string, std::string>>{
           {"Date;Time", "31.01.2024;{0}:00"},
           {"Date;Time of day", "Jan 31, 2024;{3}:00 PM"},
           {";Hours", "31-01-2024;{0}\u00A0-\u00A0{1}"},
           {"Data;Ora", "20240131;{1}"},
           {"Date;Hour ending", "2024-01-31;{1}:00"},
           {"Datum;Zeitzone;von;bis", "31.01.2024;UTC;{2}:00;{0}:00"},
           {"End;Start", "2024-01-31 {1}:00;2024-01-31 {0}:00"},
           {"local;utc_time", "2024-01-31 {1}:00;2024-01-31 {2}:00"},
           {"Trading date;Date;Hour beginning", "2024-01-30;2024-01-31;{0}"},
           {"time;timezone", "2024-01-31 {1}:00;Europe/Helsinki"},
           {"time;Zone", "2024-01-31 {0}:00;West"},
           {"Made;Delivery", "2024-01-30 12:00;2024-01-31 {0}:00"},
           {"Year;Month;Day;Hour;Minute", "2024;1;31;{0};0"}}) {
    EXPECT_EQ(shown(read_text(headings + ";price\n" + three_rows(pattern), "column = 'price'")),
              three_hours)
        << headings;
  }
  EXPECT_EQ(shown(read_text("d;t;p\n31.01.2024;13:00;1.5\n;14:00;-2\n;15:00;3\n;;2.5")),
            three_hours);
}

TEST(SeriesLayout, WhatStandsAroundTheTable) {
  const std::string rows = three_rows("2024-01-31 {0}:00");
  const std::string table = "time;price\n" + rows;
  for (const std::string& text :
       {"Prices of January\n\n" + table, "From;31.01.2024\nTo;01.02.2024\n" + table,
        "sep=;\ntime;price\n;EUR/MWh\n" + rows, "time;price\n[-];[EUR/MWh]\n" + rows,
        ";Market\n" + table, table + "Total;2.5\n(c) Someone, 2024\n",
        "time;price;\n\n" + rows + ";;\n  \n", table + table, " Time ; PRICE [EUR/MWh] \r" + rows,
        "\"time\"; \"price\"\r\n" + rows,
        "\xEF\xBB\xBFprice;time\n3;2024-01-31 15:00\n-2;2024-01-31 14:00\n1.5;2024-01-31 13:00"s}) {
    EXPECT_EQ(shown(read_text(text, "column = 'price'")), three_hours) << text;
  }
  EXPECT_EQ(shown(read_text(rows, "column = 2")), three_hours);
  EXPECT_EQ(shown(read_text("t;p\n2024-01-31 12:00\n" + rows + "2024-01-31 16:00")),
            "2024-01-31T11:00/60: - 1.5 -2 3 -");
}

TEST(SeriesLayout, Encodings) {
  const std::string rows = three_rows("2024-01-31 {0}:00");
  std::string utf16 = "\xFF\xFE";
  for (const char letter : "time;price\n" + rows) utf16 += {letter == ';' ? '\t' : letter, '\0'};
  EXPECT_EQ(shown(read_text(utf16)), three_hours);
  EXPECT_EQ(shown(read_text(utf16.substr(2))), three_hours);
  EXPECT_EQ(shown(read_text("Zeit;\xD6sterreich [\x80/MWh]\n" + rows, "column = 'österreich'")),
            three_hours);
  EXPECT_EQ(shown(read_text("t;\xF6\xE5\xED\xE0\n" + rows, "column = 'цена', encoding = 'cp1251'")),
            three_hours);
}

TEST(SeriesLayout, PeriodsAcrossAndRecordsInXml) {
  std::string periods;
  std::string values;
  for (int period = 1; period <= 25; ++period) {
    periods += fmt::format(";{}", period);
    values += fmt::format("; {},5", period);
  }
  const Timeline across =
      read_text("Market;Issued: 26/10/2024;27/10/2024\n\n" + periods + "\nSpain" + values,
                "column = 'Spain'");
  EXPECT_EQ(format_utc(across.start), "2024-10-26T22:00:00Z");
  EXPECT_EQ(across.values.size(), 25);
  EXPECT_EQ(across.values.back(), 25.5);

  EXPECT_EQ(
      shown(read_text(
          "<Set><schema/><Row><Data>20240131</Data><Ora>14</Ora><P>1,5</P></Row>"
          "<Row Data='20240131' Ora='15' P='-2'/><Row Ora='16' Data='20240131' P='3'/></Set>")),
      three_hours);
}

TEST(SeriesLayout, NumbersInEveryStyle) {
  const auto pair = [](const std::string& first, const std::string& second,
                       const std::string& keys = "") {
    return shown(
               read_text("t;p\n2024-01-31T12:00Z;" + first + "\n2024-01-31T13:00Z;" + second, keys))
        .substr(21);
  };
  EXPECT_EQ(pair("1.234,5", "1.477"), "1234.5 1477");
  EXPECT_EQ(pair("1,234.5", "1,477"), "1234.5 1477");
  EXPECT_EQ(pair("0,125", "1,477"), "0.125 1.477");
  EXPECT_EQ(pair("1 234,5", "12'000"), "1234.5 12000");
  EXPECT_EQ(pair("\u22122,5", "(3,5)"), "-2.5 -3.5");
  EXPECT_EQ(pair("1,5E+2", "4-"), "150 -4");
  EXPECT_EQ(pair("#N/A", "n/e"), "- -");
  EXPECT_EQ(pair("-999", "2.5"), "- 2.5");
  EXPECT_EQ(pair("-999", "-450"), "-999 -450");
  EXPECT_EQ(pair("1,477", "2,100", "decimal = '.'"), "1477 2100");
  EXPECT_EQ(pair("1,477", "2,100", "decimal = ','"), "1.477 2.1");
  expect_refusal([&] { pair("1,477", "987"); },
                 {"a.csv:2", "\"1,477\"", "ambiguous", "decimal = "});
  expect_refusal([&] { pair("1.5", "2,5"); }, {"a.csv:3", "\"2,5\"", "decimal mark"});
  expect_refusal([&] { pair("1.5", "inf"); }, {"a.csv:3", "no number"});
}

TEST(SeriesLayout, DayOrMonthFirst) {
  const std::string one_date = "t,p\n03/04/2024 02:00,1\n03/04/2024 03:00,2\n";
  expect_refusal([&] { read_text(one_date); },
                 {"a.csv:2", "03/04/2024", "ambiguous", "date_order"});
  EXPECT_EQ(shown(read_text(one_date, "date_order = 'day_first'")), "2024-04-03T00:00/60: 1 2");
  EXPECT_EQ(shown(read_text(one_date, "date_order = 'month_first'")), "2024-03-04T01:00/60: 1 2");
  EXPECT_EQ(shown(read_text("t,p\n03/04/2024 23:00,1\n03/05/2024 00:00,2")),
            "2024-03-04T22:00/60: 1 2");
}

TEST(SeriesLayout, BrokenFilesNameTheLineAndTheCause) {
  const std::string good =
      "2024-01-31 13:00,1\n2024-01-31 14:00,2\n2024-01-31 15:00,3\n2024-01-31 16:00,4\n";
  const std::string table = "t,p\n" + good;
  for (const std::vector<std::string>& parts : std::vector<std::vector<std::string>>{
           {"", "empty"},
           {"t,p\n", "no rows"},
           {"name,p\nAda,1\nBob,2\n", "no column of times", "Ada"},
           {"t,p\n2024-02-30 00:00,1\n" + good, "a.csv:2", "2024-02-30"},
           {table + "2024-01-31 25:00,1\n", "a.csv:6", "25:00"},
           {table + "soon,1\n2024-01-31 18:00,1\n", "a.csv:6", "soon"},
           {table + "2024-01-31 17:07,1\n", "a.csv:6", "60-minute steps"},
           {table + "2024-01-31 17:00,1,5\n", "a.csv:6", "3 cells under 2 headings"},
           {table + "2024-01-31 17:00,1;5\n", "a.csv:6", "two separators"},
           {table + "2024-01-31 17:00,ca. 5\n", "a.csv:6", "ca. 5"},
           {"t,p\n2024-01-31 13:00,1\n2024-01-31 13:01,1\n2124-01-31 13:02,1", "limit",
            "mistyped year"},
           {"t,a,b\n2024-01-31 13:00,1,2\n2024-01-31 14:00,1,2", "name a column", R"("a", "b")"},
           {"t,p\n2024-01-31 13:00,1 MW\n2024-01-31 14:00,2 MW", "is in MW", "does not fit"},
           {"t,p\n2024-01-31 13:00,1\n2024-01-31 14:00,2 MW", "a.csv:3", "2 MW"},
           {"<!DOCTYPE html><p>Log in", "web page"},
           {"\xD0\xCF\x11\xE0 old", ".xlsx"},
           {"PK\x03\x04 cut short", "damaged"}}) {
    SCOPED_TRACE(parts[0]);
    expect_refusal([&] { read_text(parts[0]); }, {parts.begin() + 1, parts.end()});
  }
  expect_refusal([&] { read_text("t,price\n" + good, "column = 'prize'"); },
                 {"study:1: key", "Did you mean \"price\""});
}

}  // namespace
}  // namespace derfolio::test
