// JSON becomes a tree of elements. Its other shapes of a table are then rewritten as records.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "series/records.hpp"
#include "series/stamp.hpp"

namespace derfolio::series {
namespace {

using Json = nlohmann::json;
using pugi::xml_node;

/// Builds the elements of a JSON text below a node.
class TreeBuilder final : public nlohmann::json_sax<Json> {
 public:
  TreeBuilder(xml_node root, const Cells& file) : open_(root), file_(&file) {}

  bool null() override { return !element().empty(); }
  bool boolean(bool value) override { return element().text().set(value ? "TRUE" : "FALSE"); }
  bool number_integer(number_integer_t value) override { return number(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return number(std::to_string(value)); }
  bool number_float(number_float_t value, const string_t& /*text*/) override {
    return number(fmt::format("{}", value));
  }
  bool string(string_t& text) override { return element().text().set(text.c_str()); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& name) override {
    key_ = name.empty() ? "_" : name;
    return true;
  }
  bool parse_error(std::size_t /*at*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    const std::string_view what = error.what();
    throw file_->error(fmt::format("the JSON is damaged: {}. Download it again",
                                   in_quotes(what.substr(what.find(']') + 2))));
  }

 private:
  xml_node element() {
    if (++count_ > limits::elements)
      throw file_->error(fmt::format(
          "it has more than the limit of {} values. Download it in parts", limits::elements));
    return open_.append_child(std::exchange(key_, list_item).c_str());
  }
  bool number(const std::string& text) {
    set_number(element(), text.c_str());
    return true;
  }
  bool open() {
    if (++depth_ > deepest_element)
      throw file_->error(
          fmt::format("it is nested deeper than the limit of {} levels", deepest_element));
    open_ = element();
    return true;
  }
  bool close() {
    --depth_;
    open_ = open_.parent();
    return true;
  }

  xml_node open_;
  const Cells* file_;
  std::string key_ = list_item;
  std::size_t depth_ = 0;
  std::size_t count_ = 0;
};

bool is_list(xml_node node) { return node.first_child().name() == std::string_view(list_item); }
std::ptrdiff_t length_of(xml_node list) { return std::distance(list.begin(), list.end()); }

bool is_date(std::string_view text) {
  const auto stamp = parse_stamp(text, Digits::compact);
  return stamp && stamp->start.day;
}

/// `{"2024-01-01T00:00": 5, ...}`.
void rewrite_keyed_by_time(xml_node object) {
  if (length_of(object) < 2 ||
      !std::ranges::all_of(object, [](xml_node child) { return is_date(child.name()); }))
    return;
  const std::string name = object.name() == std::string_view(list_item) ? "value" : object.name();
  for (auto count = length_of(object); count > 0; --count) {
    xml_node record = object.append_child(list_item);
    record.append_child("time").text().set(object.first_child().name());
    record.append_move(object.first_child()).set_name(name.c_str());
  }
}

/// A list of values, with its heading.
using NamedList = std::pair<std::string, xml_node>;

/// The lists of that length in an object: its own, and those of members such as
/// `{"name": "Solar", "data": [...]}`.
void collect_lists(xml_node object, std::ptrdiff_t length, const std::string& prefix,
                   std::vector<NamedList>& lists) {
  for (const xml_node member : object) {
    const bool is_item = member.name() == std::string_view(list_item);
    const std::string name = is_item ? member.child_value("name") : member.name();
    const bool holds_values =
        is_leaf(member.first_child()) || (is_list(member.first_child()) && !is_item);
    if (is_list(member) && holds_values && length_of(member) == length && name != "columns") {
      lists.emplace_back(prefix.empty() || (name != "data" && name != "values") ? name : prefix,
                         member);
    } else if (!is_leaf(member)) {
      collect_lists(member, length, name, lists);
    }
  }
}

/// `{"time": [...], "price": [...]}`. Open-Meteo puts their units and offset beside the object.
void rewrite_parallel_lists(xml_node object) {
  const xml_node times = object.find_child([](xml_node member) {
    return is_list(member) && is_date(member.first_child().child_value()) &&
           is_date(member.last_child().child_value());
  });
  if (times.empty() || is_list(object)) return;
  std::vector<NamedList> lists;
  collect_lists(object, length_of(times), "", lists);
  if (lists.size() < 2) return;
  const xml_node units = object.parent().child(fmt::format("{}_units", object.name()).c_str());
  for (auto& [name, list] : lists) {
    const std::string_view unit = units.child_value(name.c_str());
    if (!unit.empty() && list != times) name += fmt::format(" [{}]", unit);
  }
  const auto offset = object.parent().child("utc_offset_seconds").text();
  const long minutes = std::abs(static_cast<long>(offset.as_int())) / 60;
  const auto zone =
      fmt::format("{}{:02}:{:02}", offset.as_int() < 0 ? '-' : '+', minutes / 60, minutes % 60);
  for (auto count = length_of(times); count > 0; --count) {
    xml_node record = object.append_child(list_item);
    for (const auto& [name, list] : lists)
      record.append_move(list.first_child()).set_name(name.c_str());
    if (!offset.empty()) record.append_child("offset").text().set(zone.c_str());
  }
}

/// `{"columns": ["time", "price"], "data": [[...], ...]}`.
void name_tuples(xml_node object) {
  const xml_node names = object.child("columns");
  for (const xml_node tuple : object.child("data")) {
    if (!is_list(tuple) || length_of(tuple) != length_of(names)) return;
    xml_node name = names.first_child();
    for (xml_node value : tuple) {
      if (!name.text().empty()) value.set_name(name.child_value());
      name = name.next_sibling();
    }
  }
}

void rewrite_as_records(xml_node node) {
  if (is_leaf(node)) return;
  rewrite_parallel_lists(node);
  name_tuples(node);
  rewrite_keyed_by_time(node);
  for (const xml_node child : node) rewrite_as_records(child);
}

}  // namespace

std::vector<Cells> read_json(std::string_view text, const std::string& file) {
  Cells empty;
  empty.origin = file;
  empty.facts = {{"format", "JSON"}};
  pugi::xml_document document;
  xml_node root = document.append_child("json");
  TreeBuilder builder(root, empty);
  const std::string_view whole = trim(text);
  const auto first_line = whole.substr(0, whole.find('\n'));
  if (first_line.size() < whole.size() && Json::accept(first_line)) {
    for (const auto line : split(whole, '\n')) {
      if (!trim(line).empty()) Json::sax_parse(line, &builder);
    }
  } else {
    Json::sax_parse(text, &builder);
    root = root.first_child();
  }
  rewrite_as_records(root);
  return tables_of_records(root, empty, {});
}

}  // namespace derfolio::series
