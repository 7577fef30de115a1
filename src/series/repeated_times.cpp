#include "series/repeated_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "derfolio/core/setting.hpp"
#include "derfolio/core/text.hpp"
#include "series/products.hpp"

namespace derfolio::series {
namespace {

/// The label `own`, with those that go on with it at other times, as a night register does with a
/// day register. They share a word with it that `rival` lacks.
Setting with_its_successors(const Table& table, const RowTimes& times, std::size_t column,
                            std::string_view own, std::string_view rival) {
  std::map<std::string_view, std::set<Instant>> times_by_label;
  for (const TimedRow& row : times.rows)
    times_by_label[table.cells().at(row.row, column)].insert(row.start);
  const auto has_word = [](std::string_view label, std::string_view word) {
    return std::ranges::count(split(label, ' '), word) > 0;
  };
  Setting::List labels{{{.value = std::string(own)}}};
  std::set<Instant> covered = times_by_label[own];
  for (auto& entry : times_by_label) {
    const auto is_shared = [&](std::string_view word) {
      return has_word(entry.first, word) && !has_word(rival, word);
    };
    const auto is_covered = [&](Instant time) { return covered.contains(time); };
    if (std::ranges::none_of(split(own, ' '), is_shared) ||
        std::ranges::any_of(entry.second, is_covered))
      continue;
    labels.items.push_back({.value = std::string(entry.first)});
    covered.merge(entry.second);
  }
  return labels.items.size() > 1 ? Setting{.value = labels} : labels.items.front();
}

std::string remedy_for_conflict(const Table& table, const RowTimes& times, std::size_t column,
                                const TimedRow& first, const TimedRow& second) {
  const Cells& cells = table.cells();
  std::vector<std::string> conditions;
  bool has_registers = false;
  for (const std::size_t label : table.label_columns()) {
    const std::string_view own = cells.at(first.row, label);
    const std::string_view rival = cells.at(second.row, label);
    if (label == column || own == rival) continue;
    const Setting value = with_its_successors(table, times, label, own, rival);
    has_registers = has_registers || value.as<Setting::List>() != nullptr;
    conditions.push_back(key_path("", table.name(label)) + " = " + to_toml(value));
  }
  std::set<Instant> distinct;
  for (const TimedRow& row : times.rows) distinct.insert(row.start);
  if (times.assumed_zone && !conditions.empty() &&
      10 * (times.rows.size() - distinct.size()) < times.rows.size())
    return "Few times are repeated, as at a clock change. Set timezone to the zone of the file, or "
           "else remove one of the rows";
  if (!conditions.empty()) {
    return fmt::format("Pick rows, as with where = {{ {} }}{}", join(conditions),
                       has_registers ? "" : R"(, or add them up with combine = "sum")");
  }
  if (cells.stand_in_year)
    return "If its clock changes in spring and autumn, give its real year, as in first_date = "
           "2024-01-01";
  return "Remove one, or pick rows with where = { COLUMN = VALUE }; at a clock change, check "
         "timezone" +
         times.stamp_remedy();
}

}  // namespace

void check_parts_differ(const Table& table, const RowTimes& times) {
  std::set<std::string> all;
  for (const TimedRow& timed : times.rows) all.insert(table.labels(timed.row));
  std::set<std::string> seen;
  for (std::size_t i = 0; i < times.rows.size() && all.size() > 1; ++i) {
    const TimedRow& timed = times.rows[i];
    if (i > 0 && timed.start != times.rows[i - 1].start) seen.clear();
    if (i > 0 && timed.start == times.rows[i - 1].start)
      refuse_both_directions(table, times.rows[i - 1], timed);
    if (seen.insert(table.labels(timed.row)).second) continue;
    throw table.cells().error(timed.row, fmt::format("an earlier row has the same labels at {}, so "
                                                     "the sum would count them twice. Remove one",
                                                     format_utc(timed.start)));
  }
}

InputError conflict(const Table& table, const RowTimes& times, std::size_t column,
                    const TimedRow& first, const TimedRow& second) {
  const Cells& cells = table.cells();
  refuse_both_directions(table, first, second);
  return cells.error(
      second.row,
      fmt::format("the time {} is repeated: {} has {} here, but {} in line {}. {}",
                  format_utc(second.start), in_quotes(table.name(column)),
                  in_quotes(cells.at(second.row, column)), in_quotes(cells.at(first.row, column)),
                  cells.line(first.row), remedy_for_conflict(table, times, column, first, second)));
}

}  // namespace derfolio::series
