// How long does each row last? Usually the file's one step. But markets have moved from hours to
// quarter hours within a year, and a stretch of hours must not be taken for one of gaps.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "derfolio/core/limits.hpp"
#include "series/row_times.hpp"

namespace derfolio::series {
namespace {

using Gaps = std::vector<std::chrono::seconds>;

Gaps gaps_between(const std::vector<TimedRow>& rows) {
  Gaps gaps;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].start > rows[i - 1].start) gaps.push_back(rows[i].start - rows[i - 1].start);
  }
  return gaps;
}

/// The commonest gap between two times, or a finer one that holds for three gaps in a row.
std::chrono::seconds finest_step(const Gaps& gaps) {
  std::map<std::chrono::seconds, std::size_t> counts;
  for (const auto gap : gaps) ++counts[gap];
  auto step =
      std::ranges::max_element(counts, {}, [](const auto& one) { return one.second; })->first;
  for (std::size_t i = 2; i < gaps.size(); ++i) {
    if (gaps[i] == gaps[i - 1] && gaps[i] == gaps[i - 2]) step = std::min(step, gaps[i]);
  }
  // In a file with many holes, the commonest gap may span one.
  const auto least = counts.begin()->first;
  const bool usual =
      least == Minutes(60) || (least >= Minutes(15) && 4 * counts[least] >= gaps.size());
  return usual && (step % least).count() == 0 ? least : step;
}

/// For each gap, the step that holds there.
std::vector<Minutes> local_steps(const Gaps& gaps, Minutes finest) {
  constexpr std::ptrdiff_t long_stretch = 12;
  std::vector steps(gaps.size(), finest);
  for (const Minutes coarse : {Minutes(30), Minutes(60)}) {
    const auto breaks = [&](auto gap) { return (gap % coarse).count() != 0; };
    for (auto first = gaps.begin(); coarse > finest && first != gaps.end();) {
      const auto end = std::find_if(first, gaps.end(), breaks);
      const bool at_an_edge = first == gaps.begin() || end == gaps.end();
      if (std::count(first, end, coarse) >= (at_an_edge ? 3 : long_stretch)) {
        std::fill_n(steps.begin() + (first - gaps.begin()), end - first, coarse);
      }
      first = std::find_if_not(end, gaps.end(), breaks);
    }
  }
  return steps;
}

void infer_lengths(const Cells& cells, bool stamped_at_end, std::vector<TimedRow>& rows) {
  const Gaps gaps = gaps_between(rows);
  if (gaps.empty())
    throw cells.error(
        "all rows have one and the same time, so there is no series. Check the time column");
  const auto finest = finest_step(gaps);
  if ((finest % Minutes(1)).count() != 0) {
    throw cells.error(
        fmt::format("its rows are {} seconds apart. A step must be whole minutes, or divide one",
                    finest.count()));
  }
  const auto steps = local_steps(gaps, std::chrono::duration_cast<Minutes>(finest));
  std::size_t time = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i > 0 && rows[i].start > rows[i - 1].start) ++time;
    const std::size_t gap =
        stamped_at_end && time > 0 ? time - 1 : std::min(time, steps.size() - 1);
    if (rows[i].length.count() == 0) rows[i].length = steps[gap];
  }
}

}  // namespace

bool gather_into_minutes(bool stamped_at_end, RowTimes& times) {
  auto& rows = times.rows;
  Gaps gaps = gaps_between(rows);
  if (gaps.empty()) return false;
  const auto middle = gaps.begin() + std::ssize(gaps) / 2;
  std::ranges::nth_element(gaps, middle);
  const std::chrono::seconds tick = *middle;
  if (tick >= Minutes(1) || (Minutes(1) % tick).count() != 0) return false;
  for (TimedRow& row : rows) {
    row.start = std::chrono::floor<Minutes>(stamped_at_end ? row.start - tick : row.start);
    row.length = Minutes(1);
  }
  times.rows_per_minute = static_cast<std::size_t>(Minutes(1) / tick);
  times.facts.emplace_back("rows", fmt::format("{} s apart, averaged by the minute", tick.count()));
  return true;
}

void find_intervals(const Cells& cells, bool stamped_at_end, RowTimes& times) {
  auto& rows = times.rows;
  if (rows.empty()) throw cells.error("it has no row at a time that exists. Check timezone");
  std::ranges::stable_sort(rows, {}, &TimedRow::start);
  Gaps gaps = gaps_between(rows);
  if (std::ranges::any_of(
          gaps, [&](auto gap) { return gap != std::chrono::round<Minutes>(gaps.front()); })) {
    for (auto& gap : gaps) gap = std::chrono::round<Minutes>(gap);
    mend_stray_times(cells, finest_step(gaps), times);
  }
  if (std::ranges::count(rows, Minutes(0), &TimedRow::length) > 0)
    infer_lengths(cells, stamped_at_end, rows);
  for (TimedRow& row : rows) {
    if (row.length.count() <= 0)
      throw cells.error(row.row, "this day does not exist in the file's zone");
    if (stamped_at_end) row.start -= row.length;
    times.step = Minutes(std::gcd(times.step.count(), row.length.count()));
  }
  std::ranges::stable_sort(rows, {}, &TimedRow::start);

  // The middle row is taken to be on the grid, since a stray one is more often at an end.
  const Instant on_grid = rows[rows.size() / 2].start;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (((rows[i].start - on_grid) % times.step).count() != 0) {
      throw cells.error(rows[i].row, fmt::format("the time {} does not fit the {}-minute steps of "
                                                 "the other rows. Correct it, or remove the line",
                                                 format_utc(rows[i].start), times.step.count()));
    }
    const bool changes =
        i > 0 && rows[i].length != rows[i - 1].length && rows[i].length <= Minutes(60);
    if (changes && times.facts.size() < 12) {
      times.facts.emplace_back(
          "step changes", fmt::format("from {} to {} minutes at {}", rows[i - 1].length.count(),
                                      rows[i].length.count(), format_utc(rows[i].start)));
    }
  }
  if (std::cmp_greater((rows.back().start + rows.back().length - rows.front().start) / times.step,
                       limits::intervals)) {
    throw cells.error(
        fmt::format("its times run from {} in line {} to {} in line {}, which is more than the "
                    "limit of {} steps. Look for a mistyped year",
                    format_utc(rows.front().start), cells.line(rows.front().row),
                    format_utc(rows.back().start), cells.line(rows.back().row), limits::intervals));
  }
}

}  // namespace derfolio::series
