#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/statistics.hpp"
#include "study/sections.hpp"

namespace derfolio {
namespace {

/// A year from 29 February ends with the 28th.
Date anniversary(Date start, int years) {
  return Date(std::chrono::year_month_day(start) + std::chrono::years(years));
}

std::vector<StudyYear> whole_years_of(const TimeGrid& grid) {
  const Date start = grid.extent().start;
  const Date end = start + std::chrono::days(grid.extent().days);
  const std::size_t window_days = grid.extent().window_days;
  const auto first_window_from = [&](Date date) {
    return (static_cast<std::size_t>((date - start).count()) + window_days - 1) / window_days;
  };
  std::vector<StudyYear> years;
  for (int j = 0; anniversary(start, j + 1) <= end; ++j) {
    const Date from = anniversary(start, j);
    const Date to = anniversary(start, j + 1);
    const std::size_t first = first_window_from(from);
    const std::size_t after = first_window_from(to);
    const std::size_t days =
        std::min(after * window_days, grid.extent().days) - first * window_days;
    years.push_back({from,
                     {first, after - first},
                     static_cast<double>(days) / static_cast<double>((to - from).count())});
  }
  if (years.size() < 2) years.clear();
  return years;
}

}  // namespace

void read_years(const Field& root, SeriesReader& series, Study& study) {
  study.years = whole_years_of(study.grid);
  const Field listed = root["study"]["year_weights"];
  auto weights = listed.numbers(range::not_negative);
  if (study.horizon == Horizon::years && study.years.empty()) {
    root["risk"]["horizon"].fail(fmt::format(
        R"(it needs at least two whole years, and the study has {} days. Raise study.days, or set it to "window")",
        study.grid.extent().days));
  }
  if (listed && study.horizon != Horizon::years)
    listed.fail(R"(only risk.horizon = "years" weighs the years. Set that, or remove this key)");
  if (!listed) weights.assign(study.years.size(), 1);
  if (listed && (weights.size() != study.years.size() || sum(weights) == 0))
    listed.expected(fmt::format("{} weights, one for each whole year, and not all of them 0",
                                study.years.size()));
  for (std::size_t j = 0; j < weights.size(); ++j)
    study.years[j].weight = weights[j] / sum(weights);

  if (study.horizon != Horizon::years ||
      study.years.back().windows.end() == study.grid.windows().size())
    return;
  const StepRange rest = study.grid.windows()[study.years.back().windows.end()];
  series.warn(fmt::format(
      R"(The days from {} on make no whole year, and count for nothing under risk.horizon = "years". Lower study.days to save their time.)",
      format_date(study.grid.date(rest.first))));
}

double Study::per_year(std::size_t window) const {
  if (horizon != Horizon::years) return 1 / grid.years();
  const auto year =
      std::ranges::find_if(years, [&](const StudyYear& one) { return window < one.windows.end(); });
  return year == years.end() ? 0 : year->weight / year->length;
}

}  // namespace derfolio
