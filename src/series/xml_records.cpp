// A table in XML is the most frequent element under the root, with one child or attribute per
// column.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>

#include "derfolio/core/limits.hpp"
#include "series/cells.hpp"

namespace derfolio::series {
namespace {

std::map<std::string_view, std::string_view> fields_of(pugi::xml_node record,
                                                       std::vector<std::string_view>& order) {
  std::map<std::string_view, std::string_view> fields;
  const auto add = [&](std::string_view name, std::string_view value) {
    if (!name.empty() && fields.emplace(name, value).second) order.push_back(name);
  };
  for (const auto attribute : record.attributes()) add(attribute.name(), attribute.value());
  for (const auto child : record.children()) add(child.name(), child.child_value());
  return fields;
}

}  // namespace

Cells read_xml_records(std::string_view bytes, const std::string& file) {
  Cells cells;
  cells.origin = file;
  if (bytes.size() > limits::unpacked_bytes) {
    throw cells.error(
        fmt::format("XML is limited to {} MiB", limits::unpacked_bytes / limits::mebibyte));
  }
  pugi::xml_document document;
  const auto parsed =
      document.load_buffer(bytes.data(), bytes.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed)
    throw cells.error(
        fmt::format("the XML is damaged: {}. Download it again", parsed.description()));

  std::map<std::string, std::size_t> counts;
  for (const auto child : document.document_element().children()) ++counts[child.name()];
  if (counts.empty()) throw cells.error("the XML holds no records. Download the data as CSV");
  const std::string tag =
      std::ranges::max_element(counts, {}, [](const auto& one) { return one.second; })->first;
  const auto records = document.document_element().children(tag.c_str());

  std::vector<std::string_view> names;
  std::map<std::string_view, bool> named;
  for (const auto record : records) {
    std::vector<std::string_view> order;
    fields_of(record, order);
    std::ranges::copy_if(order, std::back_inserter(names),
                         [&](auto name) { return named.emplace(name, true).second; });
  }
  if (names.size() * counts[tag] > bytes.size())
    throw cells.error("the XML's records do not form a table");
  for (const auto name : names) cells.add(name);
  cells.end_row(1);

  std::size_t line = 1;
  std::size_t counted = 0;
  for (const auto record : records) {
    std::vector<std::string_view> order;
    auto fields = fields_of(record, order);
    for (const auto name : names) cells.add(fields[name]);
    const auto passed = bytes.substr(0, static_cast<std::size_t>(record.offset_debug()));
    line += static_cast<std::size_t>(
        std::ranges::count(passed.substr(std::min(counted, passed.size())), '\n'));
    counted = passed.size();
    cells.end_row(line);
  }
  cells.facts = {{"format", "XML"}, {"record", tag}};
  return cells;
}

}  // namespace derfolio::series
