// Office Open XML (.xlsx). A date there is a number with a date's format; it leaves here as ISO
// text.
#include <fmt/core.h>

#include <cmath>
#include <map>

#include "derfolio/core/calendar.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "series/cells.hpp"
#include "series/package.hpp"

namespace derfolio::series {
namespace {

/// What a cell's number format shows its number as.
enum class Shows { number, percentage, date, clock };

Shows meaning_of_built_in(unsigned id) {
  if (id == 9 || id == 10) return Shows::percentage;
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return Shows::clock;
  const bool date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return date ? Shows::date : Shows::number;
}

Shows meaning_of(unsigned id, std::string_view code) {
  if (code.empty()) return meaning_of_built_in(id);
  std::string letters;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || code[i] == '[') {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      letters += code[i];
    }
  }
  letters = lower_case(letters);
  if (letters.find('%') != std::string::npos) return Shows::percentage;
  if (letters.find_first_of("yd") != std::string::npos) return Shows::date;
  return letters.find_first_of("h:") != std::string::npos ? Shows::clock : Shows::number;
}

/// Plain or rich text, without its phonetic guide.
std::string text_of(pugi::xml_node item) {
  std::string text = child_named(item, "t").child_value();
  for (const auto run : item.children()) {
    if (is_named(run, "r")) text += child_named(run, "t").child_value();
  }
  return text;
}

/// `C7` is in column 2.
std::size_t column_of(std::string_view reference) {
  std::size_t number = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    number = 26 * number + static_cast<std::size_t>(letter - 'A') + 1;
  }
  return number == 0 ? 0 : number - 1;
}

/// Reads the sheets of an .xlsx file as text cells.
class Workbook {
 public:
  Workbook(std::string_view bytes, const std::string& file) : package_(bytes, file), file_(file) {
    const auto strings = package_.part("xl/sharedStrings.xml");
    for (const auto item : strings.document_element().children()) shared_.push_back(text_of(item));

    const auto styles = package_.part("xl/styles.xml");
    std::map<unsigned, std::string> codes;
    for (const auto format : child_named(styles.document_element(), "numFmts").children()) {
      codes[format.attribute("numFmtId").as_uint()] = format.attribute("formatCode").value();
    }
    for (const auto style : child_named(styles.document_element(), "cellXfs").children()) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      styles_.push_back(meaning_of(id, std::string_view(codes[id]).substr(0, 255)));
    }
  }

  std::vector<Cells> sheets() {
    const auto book = package_.part("xl/workbook.xml");
    if (book.document_element().empty()) {
      throw InputError(
          file_ +
          ": this zip archive is no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
    }
    const bool from_1904 =
        child_named(book.document_element(), "workbookPr").attribute("date1904").as_bool();
    epoch_ = (from_1904 ? make_date(1904, 1, 1) : make_date(1899, 12, 30)).value();

    std::map<std::string, std::string> parts;
    const auto relations = package_.part("xl/_rels/workbook.xml.rels");
    for (const auto relation : relations.document_element().children()) {
      const std::string target = relation.attribute("Target").value();
      parts[relation.attribute("Id").value()] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
    }
    std::vector<Cells> all;
    for (const auto sheet : child_named(book.document_element(), "sheets").children()) {
      if (all.size() == limits::sheets) {
        throw InputError(fmt::format("{}: the workbook has more than the limit of {} sheets.",
                                     file_, limits::sheets));
      }
      const auto id = sheet.find_attribute(
          [](auto one) { return std::string_view(one.name()).ends_with(":id"); });
      all.push_back(read_sheet(sheet.attribute("name").value(), parts[id.value()]));
    }
    return all;
  }

 private:
  Cells read_sheet(const std::string& name, const std::string& part) {
    Cells cells;
    cells.origin = fmt::format("{}, sheet {}", file_, in_quotes(name));
    cells.sheet = name;
    cells.facts = {{"format", "xlsx"}, {"sheet", name}};
    const auto document = package_.part(part);
    if (document.document_element().empty())
      throw package_.damaged("the sheet " + in_quotes(name) + " is missing");
    std::size_t line = 0;
    for (const auto row : child_named(document.document_element(), "sheetData").children()) {
      line = row.attribute("r").as_uint(static_cast<unsigned>(line + 1));
      std::size_t filled = 0;
      std::size_t column = 0;
      for (auto cell = row.first_child(); !cell.empty(); cell = cell.next_sibling(), ++column) {
        column = std::max(column, column_of(cell.attribute("r").value()));
        if (cell.first_child().empty()) continue;
        spend(column - filled);
        for (; filled < column; ++filled) cells.add("");
        add_cell(cell, column, cells);
        ++filled;
      }
      cells.end_row(line);
    }
    return cells;
  }

  void add_cell(pugi::xml_node cell, std::size_t column, Cells& cells) {
    const std::string_view type = cell.attribute("t").value();
    const auto value = child_named(cell, "v").text();
    if (type == "inlineStr") return cells.add(text_of(child_named(cell, "is")));
    if (type == "s") {
      if (value.as_uint() >= shared_.size()) throw package_.damaged("a cell's text is missing");
      spend(shared_[value.as_uint()].size() / 4);
      return cells.add(shared_[value.as_uint()]);
    }
    if (type == "b") return cells.add(value.as_bool() ? "TRUE" : "FALSE");
    const auto number = type.empty() || type == "n" ? parse_number(value.get()) : std::nullopt;
    const std::size_t style = cell.attribute("s").as_uint();
    const Shows shows = style < styles_.size() ? styles_[style] : Shows::number;
    if (number && shows == Shows::percentage) cells.fraction_columns.insert(column);
    if (!number || shows < Shows::date || *number < 0 || *number > 150'000) {
      return cells.add(value.get(), number.has_value());
    }
    cells.add(time_text(*number, shows));
  }

  [[nodiscard]] std::string time_text(double days, Shows shows) const {
    const auto clock = [](long seconds) {
      return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    };
    const long seconds = std::lround(days * 86'400);
    if (days < 1 || (shows == Shows::clock && seconds <= 86'400)) return clock(seconds);
    const std::string date = format_date(epoch_ + std::chrono::days(seconds / 86'400));
    return seconds % 86'400 == 0 ? date : date + " " + clock(seconds % 86'400);
  }

  /// Gaps and shared texts take no room in the file, but they do here.
  void spend(std::size_t words) {
    spent_ += 4 * words;
    if (spent_ <= limits::unpacked_bytes) return;
    throw InputError(
        fmt::format("{}: the workbook's cells spread over more than the limit of {} MiB. Save its "
                    "sheet as CSV.",
                    file_, limits::unpacked_bytes / limits::mebibyte));
  }

  Package package_;
  std::string file_;
  std::vector<std::string> shared_;
  std::vector<Shows> styles_;
  Date epoch_;
  std::size_t spent_ = 0;
};

}  // namespace

std::vector<Cells> read_workbook(std::string_view bytes, const std::string& file) {
  return Workbook(bytes, file).sheets();
}

}  // namespace derfolio::series
