#include "series/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "derfolio/core/text.hpp"
#include "series/stamp.hpp"
#include "series/unit.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

using Elements = std::vector<pugi::xml_node>;

bool is_element(pugi::xml_node node) { return node.type() == pugi::node_element; }

RecordField own_value(pugi::xml_node element, std::string name) {
  return {std::move(name), element.child_value(), element.first_child().type() == pugi::node_pi};
}

void collect_fields(pugi::xml_node element, const std::string& prefix, std::string_view skipped,
                    std::size_t depth, std::vector<RecordField>& fields) {
  for (const auto attribute : element.attributes())
    fields.push_back({prefix + attribute.name(), attribute.value()});
  std::map<std::string_view, std::size_t> seen;
  for (const auto child : element.children()) {
    if (!is_element(child) || child.name() == skipped) continue;
    std::string name = prefix + child.name();
    const std::size_t count = ++seen[child.name()];
    if (count > 1 || child.name() == std::string_view(list_item)) name += fmt::format(" {}", count);
    const bool leaf = is_leaf(child);
    if (leaf || !child.text().empty()) fields.push_back(own_value(child, name));
    if (!leaf && depth < 4) collect_fields(child, name + ".", {}, depth + 1, fields);
  }
}

/// The elements that hold more than one value, by their path from the root.
void collect_kinds(pugi::xml_node parent, const std::string& path, std::size_t depth,
                   std::map<std::string, Elements>& kinds) {
  for (const auto child : parent.children()) {
    if (!is_element(child) || is_leaf(child)) continue;
    const std::string own = path + "/" + std::string(std::string_view(child.name()).substr(0, 200));
    kinds[own].push_back(child);
    if (depth < deepest_element) collect_kinds(child, own, depth + 1, kinds);
  }
}

bool has_time(const std::vector<RecordField>& fields, bool of_day) {
  return std::ranges::any_of(fields, [&](const RecordField& field) {
    const auto stamp = parse_stamp(field.text, Digits::compact);
    return stamp && stamp->start.day && (!of_day || stamp->start.clock);
  });
}

/// A record is the outermost element that occurs so often, unless it holds a list of records.
bool is_record(const std::string& path, const std::map<std::string, Elements>& kinds) {
  const Elements& own = kinds.at(path);
  const auto parent = kinds.find(path.substr(0, path.rfind('/')));
  if (parent != kinds.end() && parent->second.size() >= own.size()) return false;
  const bool repeats_in_a_record = parent != kinds.end() && parent->second.size() > 1 &&
                                   own.size() < 4 * parent->second.size() &&
                                   !has_time(fields_of(own.front()), false) &&
                                   has_time(fields_of(own.front().parent()), true);
  return !repeats_in_a_record;
}

/// The values of the elements around records: such as a zone, a day, or the unit of them all.
class Surroundings {
 public:
  explicit Surroundings(const Elements& records) {
    std::map<std::string, std::set<std::string_view>> values;
    for (const auto record : records) {
      if (by_parent_.contains(record.parent())) continue;
      for (const RecordField& field : by_parent_[record.parent()] = around(record))
        values[field.name].insert(field.text);
    }
    const bool dated = has_time(fields_of(records.front()), false);
    for (auto& [parent, fields] : by_parent_) {
      std::erase_if(fields, [&](const RecordField& field) {
        const bool gives_date = !dated && has_time({field}, false) && !says_when_made(field.name);
        return values[field.name].size() < 2 && !gives_date && !qualifies_values(field.name) &&
               !(field.name == "title" && unit_ending(field.text));
      });
    }
  }

  [[nodiscard]] const std::vector<RecordField>& of(pugi::xml_node record) const {
    return by_parent_.at(record.parent());
  }

 private:
  static bool qualifies_values(std::string_view name) {
    return mentions(name, {"unit", "units", "uom", "currency", "timezone", "tz"}) ||
           name_key(name) == "timezone";
  }

  std::vector<RecordField> around(pugi::xml_node record) {
    std::vector<RecordField> fields;
    for (auto outer = record.parent(); is_element(outer); outer = outer.parent()) {
      const auto [known, is_new] = own_.try_emplace(outer);
      if (is_new) known->second = leaves_of(outer);
      fields.insert(fields.end(), known->second.begin(), known->second.end());
    }
    return fields;
  }

  static std::vector<RecordField> leaves_of(pugi::xml_node element) {
    constexpr std::size_t most = 100;
    std::vector<RecordField> fields;
    for (const auto attribute : element.attributes())
      fields.push_back({attribute.name(), attribute.value()});
    for (const auto child : element.children()) {
      if (is_element(child) && is_leaf(child)) fields.push_back(own_value(child, child.name()));
      const bool describes = is_element(child) && std::string_view(child.name()).ends_with("type");
      if (describes && !child.child("unit").empty())
        fields.push_back(own_value(child.child("unit"), "unit"));
    }
    fields.resize(std::min(fields.size(), most));
    return fields;
  }

  std::map<pugi::xml_node, std::vector<RecordField>> own_;
  std::map<pugi::xml_node, std::vector<RecordField>> by_parent_;
};

Cells sheet_of(const Elements& records, Cells empty, std::string_view xml) {
  const Surroundings surroundings(records);
  RecordSheet sheet(std::move(empty));
  LineFinder lines(xml);
  for (const auto record : records) {
    auto fields = fields_of(record);
    std::ranges::copy(surroundings.of(record), std::back_inserter(fields));
    sheet.add(fields, lines.line_of(record));
  }
  return std::move(sheet).finish();
}

/// `/data/item` is the list `data`.
std::string sheet_name(std::string path) {
  const std::string item = std::string("/") + list_item;
  for (auto at = path.rfind(item); at != std::string::npos && at > 0; at = path.rfind(item))
    path.erase(at, item.size());
  return path.substr(1);
}

}  // namespace

void RecordSheet::add(const std::vector<RecordField>& fields, std::size_t line) {
  for (const RecordField& field : fields) {
    const std::size_t column = columns_.try_emplace(field.name, columns_.size()).first->second;
    entries_.push_back({column, field.text, field.typed});
  }
  ends_and_lines_.emplace_back(entries_.size(), line);
}

Cells RecordSheet::finish() && {
  if (columns_.size() * ends_and_lines_.size() > 20 * entries_.size())
    throw sheet_.error("its records do not form a table. Download the data as CSV");
  std::vector<std::string_view> names(columns_.size());
  for (const auto& [name, column] : columns_) names[column] = name;
  for (const auto name : names) sheet_.add(name);
  sheet_.end_row(1);
  std::size_t first = 0;
  for (const auto& [end, line] : ends_and_lines_) {
    std::vector<Entry> row(names.size());
    for (std::size_t i = end; i-- > first;) row[entries_[i].column] = entries_[i];
    for (const Entry& entry : row) sheet_.add(entry.text, entry.typed);
    sheet_.end_row(line);
    first = end;
  }
  return std::move(sheet_);
}

std::size_t LineFinder::line_of(pugi::xml_node element) {
  if (text_.empty()) return line_++;
  const auto offset =
      std::clamp(static_cast<std::size_t>(element.offset_debug()), offset_, text_.size());
  line_ +=
      static_cast<std::size_t>(std::ranges::count(text_.substr(offset_, offset - offset_), '\n'));
  offset_ = offset;
  return line_;
}

// XML is parsed without its processing instructions, so one can mark a number.
void set_number(pugi::xml_node element, const char* number) {
  element.append_child(pugi::node_pi);
  element.text().set(number);
}

bool is_leaf(pugi::xml_node element) {
  return element.first_attribute().empty() && element.find_child(is_element).empty();
}

std::vector<RecordField> fields_of(pugi::xml_node element, std::string_view skipped) {
  std::vector<RecordField> fields;
  collect_fields(element, "", skipped, 0, fields);
  if (!element.text().empty()) fields.push_back(own_value(element, element.name()));
  return fields;
}

std::vector<Cells> tables_of_records(pugi::xml_node root, const Cells& empty,
                                     std::string_view xml) {
  std::map<std::string, Elements> kinds;
  collect_kinds(root, "", 0, kinds);
  std::vector<std::string> paths;
  for (const auto& [path, elements] : kinds) {
    if (is_record(path, kinds)) paths.push_back(path);
  }
  if (paths.empty())
    throw empty.error(
        "it holds no records with times and values. Check the request that it answers, or download "
        "the data as CSV");
  const auto count = [&](const std::string& path) { return kinds.at(path).size(); };
  std::ranges::stable_sort(paths, std::greater(), count);
  constexpr std::size_t most_sheets = 50;
  paths.resize(std::min(paths.size(), most_sheets));

  std::vector<Cells> sheets;
  for (const std::string& path : paths) {
    const auto lies_within = [&](const std::string& other) {
      return other.starts_with(path + "/");
    };
    if (std::ranges::any_of(paths, lies_within)) continue;
    if (!sheets.empty() && (count(path) < 2 || (!xml.empty() && 2 * count(path) < count(paths[0]))))
      break;
    Cells sheet = empty.emptied();
    sheet.sheet = sheet_name(path);
    sheet.facts.emplace_back("record", sheet.sheet);
    sheets.push_back(sheet_of(kinds.at(path), std::move(sheet), xml));
  }
  return sheets;
}

}  // namespace derfolio::series
