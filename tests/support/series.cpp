#include "support/series.hpp"

#include <fmt/format.h>

#include <cmath>

#include "study/toml.hpp"

namespace derfolio::test {
namespace {

Zone berlin_zone() { return Zone::find("Europe/Berlin").value(); }

Setting series_keys(const std::string& keys) {
  const std::string file = keys.starts_with("file") ? "" : "file = 'a.csv'";
  return parse_toml(
      fmt::format("key = {{ {}{}{} }}", file, file.empty() || keys.empty() ? "" : ", ", keys),
      "study");
}

}  // namespace

Timeline SeriesFolder::whole(const std::string& keys, const SeriesRule& rule) {
  SeriesReader reader(path(), berlin_zone());
  Timeline timeline = reader.read_whole(Field(series_keys(keys))["key"], rule);
  warnings = reader.warnings();
  return timeline;
}

std::vector<double> SeriesFolder::on_grid(const std::string& keys, const TimeGrid& grid,
                                          const SeriesRule& rule) {
  SeriesReader reader(path(), berlin_zone());
  auto values = reader.read(Field(series_keys(keys))["key"], rule, grid);
  warnings = reader.warnings();
  return values;
}

Timeline read_text(const std::string& text, const std::string& keys, const SeriesRule& rule) {
  SeriesFolder folder;
  folder.write("a.csv", text);
  return folder.whole(keys, rule);
}

std::string shown(const Timeline& timeline) {
  std::string text =
      fmt::format("{}/{}:", format_utc(timeline.start).substr(0, 16), timeline.step.count());
  for (const double value : timeline.values)
    text += std::isnan(value) ? " -" : fmt::format(" {:g}", value);
  return text;
}

TimeGrid berlin_days(const std::string& start, std::size_t days, int step_minutes) {
  return TimeGrid({.zone = berlin_zone(),
                   .start = parse_date(start).value(),
                   .days = days,
                   .step = Minutes(step_minutes)});
}

std::string counting_csv(const std::string& first_utc, std::size_t rows, int step_minutes,
                         int first_value) {
  Instant time = Zone().midnight(parse_date(first_utc.substr(0, 10)).value()) +
                 std::chrono::hours(std::stoi(first_utc.substr(11)));
  std::string text = "time,value\n";
  for (std::size_t row = 0; row < rows; ++row, time += Minutes(step_minutes)) {
    text += fmt::format("{},{}\n", format_utc(time), first_value++);
  }
  return text;
}

}  // namespace derfolio::test
