#pragma once

#include <cstddef>
#include <map>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "series/cells.hpp"

/// Tables in a tree of elements. JSON is read into the same tree as XML.
namespace derfolio::series {

/// The name of each element that stands for an item of a JSON list.
inline constexpr const char* list_item = "item";
/// Elements below this depth are not looked at.
inline constexpr std::size_t deepest_element = 32;

/// One value of a record.
struct RecordField {
  std::string name;  ///< Of a nested one, its path with dots.
  std::string_view text;
  bool typed = false;  ///< A number of JSON.
};

/// Gathers records with any fields into a sheet, whose headings are the fields' names.
class RecordSheet {
 public:
  explicit RecordSheet(Cells empty) : sheet_(std::move(empty)) {}

  /// The texts must outlive the sheet. Of two fields with one name, the first counts.
  void add(const std::vector<RecordField>& fields, std::size_t line);
  /// Throws `InputError` if the records have too little in common.
  Cells finish() &&;

 private:
  /// A field, by its column.
  struct Entry {
    std::size_t column;
    std::string_view text;
    bool typed;
  };

  Cells sheet_;
  std::map<std::string, std::size_t> columns_;
  std::vector<Entry> entries_;
  std::vector<std::pair<std::size_t, std::size_t>> ends_and_lines_;
};

/// Finds the line of each element of a text, quickly if they are asked for in order.
class LineFinder {
 public:
  explicit LineFinder(std::string_view text) : text_(text) {}
  /// An element that was not read from XML gets the next number.
  std::size_t line_of(pugi::xml_node element);

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
};

/// Adds a number in C notation, which is told from text by its kind of node.
void set_number(pugi::xml_node element, const char* number);
/// Whether the element has neither attributes nor elements of its own.
bool is_leaf(pugi::xml_node element);
/// All values at and below an element, but for those below children named `skipped`.
std::vector<RecordField> fields_of(pugi::xml_node element, std::string_view skipped = {});

/// One sheet for each kind of element that is about as frequent as the most frequent.
/// `xml` is the text of the document, and empty for JSON.
std::vector<Cells> tables_of_records(pugi::xml_node root, const Cells& empty, std::string_view xml);

/// A document of the ENTSO-E API, with one row per interval. Throws `InputError`.
Cells read_market_document(pugi::xml_node root, Cells empty, std::string_view xml);

}  // namespace derfolio::series
