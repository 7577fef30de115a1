// Office Open XML (.xlsx). A date there is a number with a date's format; it leaves here as ISO
// text.
#include <fmt/format.h>

#include <cmath>
#include <map>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <set>
#include "derfolio/core/calendar.hpp"
#include "derfolio/core/encoding.hpp"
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

/// The format writes a letter that XML cannot hold as `_x000D_`.
std::string unescaped(std::string text) {
  constexpr std::size_t length = 7;
  for (auto at = text.find("_x"); at != std::string::npos && at + length <= text.size();
       at = text.find("_x", at + 1)) {
    unsigned code = 0;
    const char* const end = &text[at + length - 1];
    if (*end != '_' || std::from_chars(&text[at + 2], end, code, 16).ptr != end || code == 0)
      continue;
    const std::string utf16{static_cast<char>(code >> 8U), static_cast<char>(code & 0xFFU)};
    if (const auto letter = code < 0x80 ? utf16.substr(1) : to_utf8(utf16, "UTF-16BE"))
      text.replace(at, length, *letter);
  }
  return text;
}

/// Plain or rich text, without its phonetic guide.
std::string text_of(pugi::xml_node item) {
  std::string text = child_named(item, "t").child_value();
  for (const auto run : item.children()) {
    if (is_named(run, "r")) text += child_named(run, "t").child_value();
  }
  return unescaped(std::move(text));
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

/// A link from one part of a workbook to another.
struct Relation {
  std::string id;
  std::string type;
  std::string part;
};

/// `from` is empty for the package itself.
std::vector<Relation> relations_of(Package& package, const std::filesystem::path& from) {
  const auto folder = from.parent_path();
  const auto list =
      package.part((folder / "_rels" / (from.filename().string() + ".rels")).string());
  std::vector<Relation> relations;
  for (const auto link : list.document_element().children()) {
    const auto part =
        (folder / link.attribute("Target").value()).lexically_normal().relative_path();
    relations.push_back(
        {link.attribute("Id").value(), link.attribute("Type").value(), part.string()});
  }
  return relations;
}

std::string part_of_type(const std::vector<Relation>& relations, std::string_view type,
                         const char* usual) {
  const auto found = std::ranges::find_if(
      relations, [&](const Relation& one) { return one.type.ends_with(type); });
  return found != relations.end() ? found->part : usual;
}

/// Calls `visit` with each cell of a row that holds anything, and its column.
template <class Visit>
void for_each_cell(pugi::xml_node row, Visit visit) {
  std::size_t column = 0;
  for (auto cell = row.first_child(); !cell.empty(); cell = cell.next_sibling(), ++column) {
    column = std::max(column, column_of(cell.attribute("r").value()));
    if (!cell.first_child().empty()) visit(cell, column);
  }
}

bool has_formula(pugi::xml_node cell) { return is_named(cell.first_child(), "f"); }

/// The columns whose formulas all have the result 0, which some writers store in place of one.
std::set<std::size_t> columns_of_zero_results(pugi::xml_node rows) {
  std::set<std::size_t> zero;
  std::set<std::size_t> other;
  for (const auto row : rows.children()) {
    for_each_cell(row, [&](pugi::xml_node cell, std::size_t column) {
      if (has_formula(cell))
        (parse_number(child_named(cell, "v").child_value()) == 0 ? zero : other).insert(column);
    });
  }
  for (const std::size_t column : other) zero.erase(column);
  return zero;
}

/// Reads the sheets of an .xlsx file as text cells.
class Workbook {
 public:
  Workbook(std::string_view bytes, const std::string& file)
      : package_(bytes, file),
        file_(file),
        book_part_(part_of_type(relations_of(package_, ""), "/officeDocument", "xl/workbook.xml")),
        relations_(relations_of(package_, book_part_)) {
    const auto strings =
        package_.part(part_of_type(relations_, "/sharedStrings", "xl/sharedStrings.xml"));
    for (const auto item : strings.document_element().children()) shared_.push_back(text_of(item));

    const auto styles = package_.part(part_of_type(relations_, "/styles", "xl/styles.xml"));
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
    const auto book = package_.part(book_part_);
    if (!is_named(book.document_element(), "workbook")) {
      throw InputError(
          file_ +
          ": this zip archive is no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
    }
    const bool from_1904 =
        child_named(book.document_element(), "workbookPr").attribute("date1904").as_bool();
    epoch_ = (from_1904 ? make_date(1904, 1, 1) : make_date(1899, 12, 30)).value();

    std::map<std::string, std::string> parts;
    for (const Relation& relation : relations_) parts[relation.id] = relation.part;
    asks_for_calculation_ =
        child_named(book.document_element(), "calcPr").attribute("fullCalcOnLoad").as_bool();
    std::vector<Cells> all;
    for (const auto sheet : child_named(book.document_element(), "sheets").children()) {
      if (all.size() == limits::sheets) {
        throw InputError(fmt::format("{}: the workbook has more than the limit of {} sheets.",
                                     file_, limits::sheets));
      }
      const auto id = sheet.find_attribute(
          [](auto one) { return std::string_view(one.name()).ends_with(":id"); });
      Cells& cells =
          all.emplace_back(read_sheet(sheet.attribute("name").value(), parts[id.value()]));
      cells.hidden = lower_case(sheet.attribute("state").value()).ends_with("hidden");
      cells.days_from_1904 = from_1904;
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
    const auto rows = child_named(document.document_element(), "sheetData");
    const auto stale =
        asks_for_calculation_ ? columns_of_zero_results(rows) : std::set<std::size_t>();
    const auto lacks_result = [&](pugi::xml_node cell, std::size_t column) {
      const bool is_text = cell.attribute("t").value() == std::string_view("str");
      return stale.contains(column) || (child_named(cell, "v").text().empty() && !is_text);
    };
    std::size_t line = 0;
    for (const auto row : rows.children()) {
      line = row.attribute("r").as_uint(static_cast<unsigned>(line + 1));
      std::size_t filled = 0;
      for_each_cell(row, [&](pugi::xml_node cell, std::size_t column) {
        spend(column - filled);
        for (; filled < column; ++filled) cells.add("");
        has_formula(cell) && lacks_result(cell, column) ? cells.add(Cells::uncalculated)
                                                        : add_cell(cell, column, cells);
        ++filled;
      });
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
  std::string book_part_;
  std::vector<Relation> relations_;
  bool asks_for_calculation_ = false;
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
