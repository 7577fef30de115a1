#include "series/library.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <optional>
#include <span>

#include <functional>
#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "series/reshape.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

namespace fs = std::filesystem;

/// As the study would spell them.
std::vector<std::string> matches(const fs::path& folder, const std::string& pattern) {
  const std::string base =
      fs::path(pattern).is_absolute() || folder.empty() ? "" : (folder / "").string();
  std::string escaped;
  for (const char letter : base) {
    if (std::string_view("*?[\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  std::vector<std::string> names;
  glob_t found{};
  if (glob((escaped + pattern).c_str(), GLOB_NOSORT, nullptr, &found) == 0) {
    for (const char* path : std::span(found.gl_pathv, found.gl_pathc))
      names.emplace_back(path + base.size());
  }
  globfree(&found);
  std::ranges::sort(names);
  return names;
}

void keep_sheet(std::vector<Cells>& sheets, const std::string& wanted, const std::string& file) {
  std::vector<std::string> names;
  for (const Cells& sheet : sheets) names.push_back(sheet.sheet);
  auto found = std::ranges::find(names, name_key(wanted), name_key);
  const double position = parse_number(wanted).value_or(0);
  if (found == names.end() && position >= 1 && position <= static_cast<double>(names.size())) {
    found = names.begin() + static_cast<std::ptrdiff_t>(position) - 1;
  }
  if (found == names.end()) {
    throw InputError(fmt::format("{}: there is no sheet {}. {}.", file, in_quotes(wanted),
                                 sheets.empty() || names[0].empty()
                                     ? "It is no workbook, so remove sheet"
                                     : "It has: " + quoted_list(names)));
  }
  std::erase_if(sheets, [&](const Cells& sheet) { return sheet.sheet != *found; });
}

/// Adds the table of a sheet, in whatever shape that has it.
void add_tables(Cells sheet, const Spec& spec, std::vector<Table>& tables) {
  const auto add = [&](Cells cells, bool folded) {
    auto table = Table::of(std::move(cells));
    if (table) tables.emplace_back(*std::move(table)).folded = folded;
  };
  if (auto turned = turn_periods_down(sheet)) return add(*std::move(turned), false);
  auto dated = add_year(sheet, spec.first_date);
  if (auto days = unfold_days(dated ? *dated : sheet)) {
    add(*std::move(days), false);
    if (!dated && (spec.column || spec.every_column)) add(std::move(sheet), true);
    return;
  }
  if (!dated) dated = add_date(sheet, spec.first_date);
  if (!dated && spec.first_date)
    sheet.warnings.push_back(sheet.origin +
                             ": its rows have their own dates, so first_date has no effect.");
  add(dated ? *std::move(dated) : std::move(sheet), false);
}

}  // namespace

std::vector<Table> read_tables(std::string bytes, const std::string& file, const Spec& spec) {
  auto sheets = read_sheets(std::move(bytes), file, spec.encoding);
  if (spec.sheet) keep_sheet(sheets, *spec.sheet, file);
  const bool has_rows =
      std::ranges::any_of(sheets, [](const Cells& cells) { return cells.rows() > 1; });
  const std::string sample =
      has_rows && sheets[0].rows() > 1
          ? fmt::format(" Line {} reads {}.", sheets[0].line(1), in_quotes(sheets[0].joined(1)))
          : "";

  std::vector<Table> tables;
  std::optional<std::string> failure;
  for (Cells& sheet : sheets) {
    try {
      add_tables(std::move(sheet), spec, tables);
    } catch (const InputError& error) {
      if (!failure) failure = error.what();  // A sheet of notes need not be a table.
    }
  }
  if (!tables.empty()) return tables;
  if (failure) throw InputError(*failure);
  if (!has_rows)
    throw InputError(file + ": the file has no rows of data. Download or save it again.");
  throw InputError(
      fmt::format("{}: found no column of times beside the values.{} Expected times such as "
                  "2024-01-31 23:00 or 31.01.2024 23:00.",
                  file, sample));
}

const Table& choose_table(const std::vector<Table>& tables, const Spec& spec) {
  std::vector<const Table*> fitting;
  for (const Table& table : tables) {
    if (spec.column ? table.columns_named(*spec.column).empty() : table.value_columns().empty())
      continue;
    fitting.push_back(&table);
  }
  const auto prefer = [&](auto is_better) {
    if (std::ranges::any_of(fitting, is_better)) std::erase_if(fitting, std::not_fn(is_better));
  };
  prefer([](const Table* table) { return !table->cells().hidden; });
  prefer([](const Table* table) { return table->folded; });
  std::vector<std::string> names;
  names.reserve(fitting.size());
  for (const Table* table : fitting) names.push_back(table->cells().sheet);
  if (fitting.size() <= 1) return fitting.empty() ? tables.front() : *fitting.front();
  throw fitting.front()->cells().error(
      fmt::format("several sheets fit: {}. Name one, as in sheet = {}", quoted_list(names),
                  in_quotes(names.front())));
}

std::vector<std::string> Library::files(const Spec& spec) const {
  std::vector<std::string> names;
  for (const std::string& name : spec.files) {
    std::error_code ignored;
    if (name.find_first_of("*?[") == std::string::npos || fs::exists(folder_ / name, ignored)) {
      names.push_back(name);
      continue;
    }
    const auto found = matches(folder_, name);
    if (found.empty())
      throw InputError((folder_ / name).string() + ": no file fits this pattern. Check the path.");
    names.insert(names.end(), found.begin(), found.end());
  }
  if (names.size() > limits::files) {
    throw InputError(fmt::format("{}: {} files are more than the limit of {} for one series.",
                                 spec.files.front(), names.size(), limits::files));
  }
  return names;
}

const Table& Library::table(const std::string& file, const Spec& spec) {
  auto& tables = tables_[{file, spec.encoding, spec.sheet.value_or(""),
                          spec.first_date ? format_date(*spec.first_date) : "",
                          spec.column || spec.every_column ? "also folded" : ""}];
  if (tables.empty()) {
    std::string bytes = read_file(folder_ / file, limits::series_bytes);
    const InputFile input{file, sha256(bytes)};
    if (std::ranges::count(inputs_, input) == 0) inputs_.push_back(input);
    tables = read_tables(std::move(bytes), (folder_ / file).lexically_normal().string(), spec);
  }
  return choose_table(tables, spec);
}

const RowTimes& Library::times(const Table& table, const RowSpec& spec) {
  RowTimes& times = times_[{&table, spec}];
  if (times.rows.empty()) times = read_row_times(table, spec, zone_);
  return times;
}

}  // namespace derfolio::series
