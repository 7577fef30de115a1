#include "series/cells.hpp"

#include <fmt/format.h>

#include "derfolio/core/encoding.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio::series {
namespace {

std::string_view trim_all_spaces(std::string_view text) {
  constexpr std::string_view no_break_space = "\u00A0";
  for (text = trim(text); text.starts_with(no_break_space);) text = trim(text.substr(2));
  while (text.ends_with(no_break_space)) text = trim(text.substr(0, text.size() - 2));
  return text;
}

void refuse_foreign_formats(std::string_view bytes, const std::string& file) {
  const auto refuse = [&](std::string_view what, std::string_view remedy) {
    throw InputError(fmt::format("{}: this is {}. {}.", file, what, remedy));
  };
  const std::string start = lower_case(trim(bytes.substr(0, 200)));
  if (trim(bytes).empty()) refuse("an empty file", "Download or save it again");
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    refuse("an old .xls workbook, or one with a password", "Save it as .xlsx or CSV");
  }
  if (bytes.starts_with("\x1F\x8B")) refuse("a compressed file", "Unpack it first");
  if (start.starts_with("<!doctype html") || start.starts_with("<html") ||
      start.starts_with("<table")) {
    refuse("a web page", "Download the data again, or open it and save it as .xlsx or CSV");
  }
}

std::vector<Cells> sheets_in_text(std::string_view text, const std::string& file) {
  const std::string_view start = trim(text);
  if (start.starts_with('<')) return read_xml(text, file);
  const bool is_list = start.starts_with('[') && trim(start.substr(1)).find_first_of("{[]") == 0;
  if (is_list || start.starts_with('{')) return read_json(text, file);
  std::vector<Cells> sheets;
  sheets.push_back(read_delimited(text, file));
  return sheets;
}

}  // namespace

Cells Cells::emptied() const {
  Cells empty;
  empty.origin = origin;
  empty.sheet = sheet;
  empty.separator = separator;
  empty.facts = facts;
  empty.warnings = warnings;
  empty.hidden = hidden;
  empty.days_from_1904 = days_from_1904;
  empty.stand_in_year = stand_in_year;
  return empty;
}

void Cells::add(std::string_view text, bool typed) {
  if (cell_ends_.size() > limits::cells || text_.size() + text.size() > 2 * limits::series_bytes) {
    throw error(fmt::format("the table has more than the limit of {} cells, or of {} MiB of text",
                            limits::cells, 2 * limits::series_bytes / limits::mebibyte));
  }
  text_ += trim_all_spaces(text);
  cell_ends_.push_back(static_cast<std::uint32_t>(text_.size()));
  typed_.push_back(typed);
}

void Cells::end_row(std::size_t line) {
  const std::size_t first = row_ends_.back();
  if (cell_ends_[first] == text_.size()) {
    cell_ends_.resize(first + 1);
    typed_.resize(first);
    return;
  }
  if (typed_.size() - first > limits::columns) {
    throw InputError(fmt::format("{}:{}: the row has more than the limit of {} columns.", origin,
                                 line, limits::columns));
  }
  row_ends_.push_back(static_cast<std::uint32_t>(typed_.size()));
  lines_.push_back(static_cast<std::uint32_t>(line));
}

std::string_view Cells::at(std::size_t row, std::size_t column) const {
  if (column >= width(row)) return {};
  const std::size_t cell = row_ends_[row] + column;
  return std::string_view(text_).substr(cell_ends_[cell], cell_ends_[cell + 1] - cell_ends_[cell]);
}

std::string Cells::joined(std::size_t row) const {
  std::string text;
  for (std::size_t column = 0; column < width(row); ++column) (text += at(row, column)) += ' ';
  return std::string(trim(text));
}

InputError Cells::error(std::string_view problem) const {
  return InputError{fmt::format("{}: {}.", origin, problem)};
}

InputError Cells::error(std::size_t row, std::string_view problem) const {
  return InputError{fmt::format("{}:{}: {}.", origin, line(row), problem)};
}

std::vector<Cells> read_sheets(std::string bytes, const std::string& file,
                               const std::string& encoding) {
  if (bytes.starts_with("PK\x03\x04")) return read_workbook(bytes, file);
  refuse_foreign_formats(bytes, file);

  // Digits and dates are the same in all code pages, so a wrong one can only spoil a name.
  const std::string unmarked = first_invalid_utf8(bytes) ? "windows-1252" : "UTF-8";
  const std::string name = marked_encoding(bytes).value_or(encoding.empty() ? unmarked : encoding);
  const auto text = to_utf8(std::move(bytes), name);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(fmt::format(
        "{}: this is no text in {}. Save it as UTF-8, or name its encoding, as in encoding = "
        "\"windows-1250\".",
        file, in_quotes(name)));
  }
  auto sheets = sheets_in_text(*text, file);
  for (Cells& sheet : sheets) sheet.facts.emplace_back("encoding", name);
  return sheets;
}

}  // namespace derfolio::series
