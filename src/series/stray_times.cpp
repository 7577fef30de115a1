#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "derfolio/core/text.hpp"
#include "series/row_times.hpp"

namespace derfolio::series {
namespace {

using Seconds = std::chrono::seconds;

/// Strays are few if they are at most one in so many rows.
constexpr std::size_t few = 10;

/// Whether the rows state intervals that share a grid, and do not run into each other.
bool have_sound_intervals(const std::vector<TimedRow>& rows) {
  Minutes step(0);
  for (const TimedRow& row : rows) step = Minutes(std::gcd(step.count(), row.length.count()));
  if (step.count() == 0) return false;
  const auto clash = [&](const TimedRow& one, const TimedRow& next) {
    return ((next.start - one.start) % step).count() != 0 ||
           (next.start > one.start && one.start + one.length > next.start);
  };
  return std::ranges::adjacent_find(rows, clash) == rows.end();
}

/// What was done to the rows.
struct Mending {
  std::vector<TimedRow> rows;
  std::size_t moved = 0;
  std::size_t dropped = 0;
  std::size_t shortened = 0;
  Seconds farthest{0};
  std::optional<std::size_t> first_row = {};
};

/// A stray goes to the nearest time of the grid, unless that is far or another row has it.
Mending move_onto_grid(const std::vector<TimedRow>& rows, Seconds step, Seconds phase) {
  Mending mending;
  std::optional<Instant> last_start;
  for (const TimedRow& row : rows) {
    const Seconds past = ((row.start.time_since_epoch() - phase) % step + step) % step;
    const Seconds shift = 2 * past < step ? -past : step - past;
    const Instant target = row.start + shift;
    if (shift.count() != 0) {
      mending.first_row = mending.first_row.value_or(row.row);
      const bool taken =
          std::ranges::binary_search(rows, target, {}, &TimedRow::start) ||
          (!mending.rows.empty() && mending.rows.back().start == target && last_start != row.start);
      if (taken || 3 * std::chrono::abs(shift) > step) {
        ++mending.dropped;
        continue;
      }
      ++mending.moved;
      mending.farthest = std::max(mending.farthest, std::chrono::abs(shift));
    }
    last_start = row.start;
    mending.rows.push_back({row.row, target, row.length});
  }
  return mending;
}

/// An interval that runs into the next row, or is no multiple of the step, lasts one step.
void shorten_overlaps(Minutes step, Mending& mending) {
  auto& rows = mending.rows;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    TimedRow& row = rows[i];
    const bool overlaps = i + 1 < rows.size() && rows[i + 1].start > row.start &&
                          row.start + row.length > rows[i + 1].start;
    if (!overlaps && (row.length % step).count() == 0) continue;
    row.length = step;
    ++mending.shortened;
    mending.first_row = mending.first_row.value_or(row.row);
  }
}

}  // namespace

void mend_stray_times(const Cells& cells, Seconds step, RowTimes& times) {
  const auto& rows = times.rows;
  if (step < Minutes(1) || step > Minutes(60) || rows.size() < few || have_sound_intervals(rows))
    return;
  std::map<Seconds, std::size_t> phases;
  for (const TimedRow& row : rows) ++phases[row.start.time_since_epoch() % step];
  if (phases.size() == 1 && rows.front().length.count() == 0) return;
  const auto usual =
      *std::ranges::max_element(phases, {}, [](const auto& one) { return one.second; });
  const bool drifts = few * (rows.size() - usual.second) > rows.size();
  Mending mending = move_onto_grid(rows, step, drifts ? Seconds(0) : usual.first);
  const auto minutes = std::chrono::duration_cast<Minutes>(step);
  shorten_overlaps(minutes, mending);
  if (!mending.first_row || few * (mending.dropped + mending.shortened) > rows.size()) return;

  std::vector<std::string> changes;
  if (mending.moved > 0)
    changes.push_back(fmt::format("{} moved to the nearest step, by up to {} s", mending.moved,
                                  mending.farthest.count()));
  if (mending.dropped > 0) changes.push_back(fmt::format("{} left out", mending.dropped));
  if (mending.shortened > 0)
    changes.push_back(fmt::format("{} given the length of one step", mending.shortened));
  times.warnings.push_back(fmt::format(
      "{}:{}: from this line on, some times do not fit the {}-minute steps of the others: {}.",
      cells.origin, cells.line(*mending.first_row), minutes.count(), join(changes, "; ")));
  times.rows = std::move(mending.rows);
}

}  // namespace derfolio::series
