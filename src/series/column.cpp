#include "series/column.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "derfolio/core/setting.hpp"
#include "derfolio/core/text.hpp"
#include "series/number.hpp"
#include "series/products.hpp"

namespace derfolio::series {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// Stops at the first cell that settles it. A later one in the other style then fails to parse.
StyleEvidence evidence_in(const Table& table, std::size_t column) {
  StyleEvidence evidence;
  for (const std::size_t row : table.data_rows()) {
    if (!table.cells().typed(row, column)) evidence.observe(table.cells().at(row, column), row);
    if (evidence.point_row || evidence.comma_row) break;
  }
  return evidence;
}

char find_decimal_mark(const Table& table, std::size_t column) {
  const StyleEvidence own = evidence_in(table, column);
  if (own.point_row || own.comma_row || !own.open_row) return own.comma_row ? ',' : '.';
  if (table.cells().separator == ',' && own.open_mark == '.') return '.';
  StyleEvidence whole;
  for (const std::size_t other : table.value_columns()) whole.add(evidence_in(table, other));
  if (const auto mark = whole.decimal_mark()) return *mark;
  throw table.cells().error(
      *own.open_row,
      fmt::format(
          R"({} under {} is ambiguous: its mark may set off thousands or decimals. Name the decimal mark with decimal = "." or decimal = ",")",
          in_quotes(table.cells().at(*own.open_row, column)), in_quotes(table.name(column))));
}

std::vector<double> read_values(const Table& table, const RowTimes& times, std::size_t column,
                                char decimal_mark) {
  const Cells& cells = table.cells();
  std::vector<double> values;
  values.reserve(times.rows.size());
  for (const TimedRow& timed : times.rows) {
    const std::string_view cell = cells.at(timed.row, column);
    const auto value = parse_styled(cell, cells.typed(timed.row, column) ? '.' : decimal_mark);
    if (!value && !marks_missing(cell)) {
      throw cells.error(
          timed.row,
          fmt::format(
              "{} under {} is no number{}. Write a plain number, or leave the cell empty",
              in_quotes(cell), in_quotes(table.name(column)),
              is_number(cell) ? fmt::format(" with the decimal mark \"{}\"", decimal_mark) : ""));
    }
    values.push_back(value.value_or(missing));
  }
  // Weather services write -999 for a gap. Prices can be that low, but then not all alone.
  const auto is_code = [](double value) { return value == -999 || value == -9999; };
  if (std::ranges::none_of(values, [&](double value) { return value < -100 && !is_code(value); })) {
    std::ranges::replace_if(values, is_code, missing);
  }
  return values;
}

std::optional<Unit> unit_of_rows(const Table& table, const RowTimes& times, std::size_t column) {
  const Cells& cells = table.cells();
  std::size_t stating = times.rows.front().row;
  for (const std::size_t label : table.unit_columns()) {
    for (const TimedRow& timed : times.rows) {
      const std::string_view unit = cells.at(timed.row, label);
      if (cells.at(stating, label).empty()) stating = timed.row;
      if (unit.empty() || unit == cells.at(stating, label)) continue;
      throw cells.error(
          timed.row,
          fmt::format("{} is {} here, but {} in line {}. Pick the rows of one with where",
                      in_quotes(table.name(label)), in_quotes(unit),
                      in_quotes(cells.at(stating, label)), cells.line(stating)));
    }
  }
  return table.unit(column, stating);
}

/// Where labels tell the parts of a sum apart, none of them may come twice.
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

InputError conflict(const Table& table, std::size_t column, const TimedRow& first,
                    const TimedRow& second) {
  const Cells& cells = table.cells();
  std::vector<std::string> conditions;
  refuse_both_directions(table, first, second);
  const auto offer = [&](std::size_t other) {
    if (other == column || cells.at(first.row, other) == cells.at(second.row, other)) return;
    const Setting value{.value = std::string(cells.at(first.row, other))};
    conditions.push_back(key_path("", table.name(other)) + " = " + to_toml(value));
  };
  for (const std::size_t label : table.label_columns()) offer(label);
  const std::string remedy =
      conditions.empty()
          ? "Remove one, or pick rows with where = { COLUMN = VALUE }; at a clock change, check "
            "timezone"
          : fmt::format(
                "Pick rows, as with where = {{ {} }}, or add them up with combine = \"sum\"",
                join(conditions));
  return cells.error(
      second.row,
      fmt::format("the time {} is repeated: {} has {} here, but {} in line {}. {}",
                  format_utc(second.start), in_quotes(table.name(column)),
                  in_quotes(cells.at(second.row, column)), in_quotes(cells.at(first.row, column)),
                  cells.line(first.row), remedy));
}

/// Of rows that are seconds apart. A minute that lacks one of them is missing.
Timeline minute_means(const Table& table, const RowTimes& times, const std::vector<double>& values,
                      bool energy) {
  Timeline minutes{times.rows.front().start, Minutes(1)};
  for (std::size_t first = 0, end = 0; first < values.size(); first = end) {
    const TimedRow& row = times.rows[first];
    double total = 0;
    for (; end < values.size() && times.rows[end].start == row.start; ++end) total += values[end];
    if (end - first > times.rows_per_minute) {
      throw table.cells().error(
          row.row, fmt::format("the minute from {} has {} rows, but their step gives {}. Remove "
                               "the repeated ones, or pick rows with where",
                               format_utc(row.start), end - first, times.rows_per_minute));
    }
    minutes.values.resize(static_cast<std::size_t>((row.start - minutes.start) / Minutes(1)) + 1,
                          missing);
    if (end - first < times.rows_per_minute) continue;
    minutes.values.back() = energy ? total : total / static_cast<double>(end - first);
  }
  return minutes;
}

/// What must be done to each row's value before any are averaged.
void adjust_rows(const Table& table, const RowTimes& times, std::size_t column, const Spec& spec,
                 std::vector<double>& values) {
  const bool per_block = is_priced_per_block(table, column);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (spec.map && !std::isnan(values[i])) values[i] = spec.map(values[i]);
    if (per_block) values[i] *= 60 / static_cast<double>(times.rows[i].length.count());
  }
}

}  // namespace

Column read_column(const Table& table, const RowTimes& times, std::size_t column,
                   const Spec& spec) {
  Column result{.origin = table.cells().origin, .name = table.name(column)};
  result.unit = spec.unit ? spec.unit : unit_of_rows(table, times, column);
  if (spec.sum_repeats) check_parts_differ(table, times);
  result.decimal_mark = spec.decimal_mark ? *spec.decimal_mark : find_decimal_mark(table, column);
  auto values = read_values(table, times, column, result.decimal_mark);
  adjust_rows(table, times, column, spec, values);
  const bool energy = result.unit && result.unit->kind == Unit::Kind::energy;
  if (times.rows_per_minute > 1) {
    result.timeline = minute_means(table, times, values, energy);
    return result;
  }

  const Instant start = times.rows.front().start;
  const auto index = [&](Instant time) {
    return static_cast<std::size_t>((time - start) / times.step);
  };
  std::size_t count = 0;
  for (const TimedRow& row : times.rows) count = std::max(count, index(row.start + row.length));
  std::vector<double> placed(count, spec.sum_repeats ? 0 : missing);
  std::vector<std::size_t> source(count);  // The row that gave the value, or how many were added.
  for (std::size_t i = 0; i < values.size(); ++i) {
    const TimedRow& row = times.rows[i];
    const double value =
        energy ? values[i] / static_cast<double>(row.length / times.step) : values[i];
    for (std::size_t at = index(row.start); at < index(row.start + row.length); ++at) {
      if (spec.sum_repeats) {
        placed[at] += value;
        ++source[at];
      } else if (std::isnan(placed[at])) {
        placed[at] = value;
        source[at] = i;
      } else if (!std::isnan(value) && value != placed[at]) {
        throw conflict(table, column, times.rows[source[at]], row);
      }
    }
  }
  // A sum that lacks one of its rows is no sum.
  const std::size_t parts = spec.sum_repeats ? std::ranges::max(source) : 0;
  for (std::size_t at = 0; at < count; ++at) {
    if (source[at] < parts) placed[at] = missing;
  }
  result.timeline = {start, times.step, std::move(placed)};
  return result;
}

}  // namespace derfolio::series
