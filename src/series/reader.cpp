#include "derfolio/series/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "series/csv.hpp"

namespace derfolio {
namespace {

void check_range(const Field& series, const SeriesRule& rule, const Timeline& timeline) {
  for (std::size_t i = 0; i < timeline.values.size(); ++i) {
    if (std::isnan(timeline.values[i]) || rule.range.holds(timeline.values[i])) continue;
    series.fail(fmt::format("the value at {} is {}; expected values {}",
                            format_utc(timeline.time(i)), timeline.values[i],
                            rule.range.describe()));
  }
}

std::vector<double> on_grid(const Field& series, const Timeline& timeline, const TimeGrid& grid) {
  if (timeline.start > grid.time(0) || timeline.end() < grid.time(grid.steps())) {
    series.fail(
        fmt::format("the file runs from {} to {}, but the study from {} to {}. Change study.start "
                    "or study.days",
                    format_utc(timeline.start), format_utc(timeline.end()),
                    format_utc(grid.time(0)), format_utc(grid.time(grid.steps()))));
  }
  auto values = resample(timeline, grid.time(0), grid.step(), grid.steps()).values;
  for (std::size_t t = 0; t < values.size(); ++t) {
    if (std::isnan(values[t])) series.fail("no value at " + format_utc(grid.time(t)));
  }
  return values;
}

}  // namespace

class SeriesReader::Files {
 public:
  explicit Files(std::filesystem::path folder) : folder_(std::move(folder)) {}

  const CsvFile& open(const std::string& name) {
    if (!parsed_.contains(name)) {
      const std::string bytes = read_file(folder_ / name, limits::series_bytes);
      parsed_[name] = parse_csv(bytes, (folder_ / name).string());
      inputs_.push_back({name, sha256(bytes)});
    }
    return parsed_[name];
  }
  [[nodiscard]] const std::vector<InputFile>& inputs() const { return inputs_; }

 private:
  std::filesystem::path folder_;
  std::map<std::string, CsvFile> parsed_;
  std::vector<InputFile> inputs_;
};

SeriesReader::SeriesReader(std::filesystem::path folder)
    : files_(std::make_unique<Files>(std::move(folder))) {}

SeriesReader::~SeriesReader() = default;

const std::vector<InputFile>& SeriesReader::inputs() const { return files_->inputs(); }

std::vector<double> SeriesReader::read(const Field& series, const SeriesRule& rule,
                                       const TimeGrid& grid, std::optional<double> fallback) {
  if (series.is<Setting::Table>()) return on_grid(series, read_whole(series, rule), grid);
  std::vector<double> values(grid.steps());
  if (series.is<Setting::List>()) {
    std::vector<double> by_hour;
    for (const Field& item : series.items()) by_hour.push_back(item.number(rule.range));
    if (by_hour.size() != 24) {
      series.fail(fmt::format("expected 24 values, one per clock hour, not {}", by_hour.size()));
    }
    for (std::size_t t = 0; t < values.size(); ++t) values[t] = by_hour[grid.clock_hour(t)];
  } else if (series.is<double>() || series.is<std::int64_t>() || (!series && fallback)) {
    std::ranges::fill(values, series.number(rule.range, fallback));
  } else {
    series.expected(R"(a number, a list of 24 numbers, or { file = "...", column = "..." })");
  }
  return values;
}

Timeline SeriesReader::read_whole(const Field& series, const SeriesRule& rule) {
  series.allow({"file", "column", "scale"});
  const CsvFile& csv = files_->open(series["file"].text());
  Timeline timeline = csv.columns[series["column"].choice(csv.names)];
  const double scale = series["scale"].number(range::any, 1);
  for (double& value : timeline.values) value *= scale;
  check_range(series, rule, timeline);
  return timeline;
}

Matrix SeriesReader::read_scenarios(const Field& scenarios, const SeriesRule& rule,
                                    const TimeGrid& grid) {
  scenarios.allow({"file"});
  const CsvFile& csv = files_->open(scenarios["file"].text());
  Matrix matrix(grid.steps(), csv.columns.size());
  for (std::size_t s = 0; s < matrix.cols(); ++s) {
    check_range(scenarios, rule, csv.columns[s]);
    const auto values = on_grid(scenarios, csv.columns[s], grid);
    for (std::size_t t = 0; t < values.size(); ++t) matrix(t, s) = values[t];
  }
  return matrix;
}

}  // namespace derfolio
