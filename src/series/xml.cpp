#include <fmt/format.h>

#include "derfolio/core/limits.hpp"
#include "series/package.hpp"
#include "series/records.hpp"

namespace derfolio::series {

std::vector<Cells> read_xml(std::string_view text, const std::string& file) {
  Cells empty;
  empty.origin = file;
  empty.facts = {{"format", "XML"}};
  if (text.size() > limits::unpacked_bytes) {
    throw empty.error(
        fmt::format("XML is limited to {} MiB", limits::unpacked_bytes / limits::mebibyte));
  }
  pugi::xml_document document;
  const auto parsed = load_xml(document, text, file, pugi::encoding_utf8);
  if (!parsed)
    throw empty.error(
        fmt::format("the XML is damaged: {}. Download it again", parsed.description()));
  const auto root = document.document_element();
  if (!std::string_view(root.name()).ends_with("_MarketDocument"))
    return tables_of_records(root, empty, text);
  std::vector<Cells> sheets;
  sheets.push_back(read_market_document(root, std::move(empty), text));
  return sheets;
}

}  // namespace derfolio::series
