#include "series/package.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include <new>
#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio::series {

Package::Package(std::string_view bytes, std::string file)
    : file_(std::move(file)), archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source != nullptr) archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  throw damaged("its zip archive cannot be opened");
}

pugi::xml_document Package::part(const std::string& name) {
  pugi::xml_document document;
  zip_stat_t stated;
  if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &stated) != 0) return document;
  if (stated.size > limits::unpacked_bytes - unpacked_) {
    throw InputError(fmt::format(
        "{}: the workbook unpacks to more than the limit of {} MiB. Save its sheet as CSV.", file_,
        limits::unpacked_bytes / limits::mebibyte));
  }
  unpacked_ += stated.size;

  // The stated size may be a lie, so memory is only taken as the data arrives.
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> entry(
      zip_fopen_index(archive_.get(), stated.index, 0), zip_fclose);
  std::string xml;
  std::array<char, 65'536> block{};
  zip_int64_t count = -1;
  while (entry && xml.size() <= stated.size &&
         (count = zip_fread(entry.get(), block.data(), block.size())) > 0) {
    xml.append(block.data(), static_cast<std::size_t>(count));
  }
  if (count != 0 || !load_xml(document, xml, file_))
    throw damaged(printable(name) + " cannot be read");
  return document;
}

InputError Package::damaged(std::string_view what) const {
  return InputError{
      fmt::format("{}: the workbook is damaged: {}. Download or save it again.", file_, what)};
}

pugi::xml_parse_result load_xml(pugi::xml_document& document, std::string_view text,
                                const std::string& file, pugi::xml_encoding encoding) {
  // An element takes far more memory than text, so they are counted first.
  std::size_t elements = 0;
  for (std::size_t i = 0; i + 1 < text.size(); ++i)
    elements += text[i] == '<' && text[i + 1] != '/' ? 1 : 0;
  if (elements > limits::elements) {
    throw InputError(
        fmt::format("{}: it has more than the limit of {} XML elements. Save its data as CSV.",
                    file, limits::elements));
  }
  const auto parsed = document.load_buffer(text.data(), text.size(), pugi::parse_default, encoding);
  if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
  return parsed;
}

bool is_named(pugi::xml_node node, std::string_view name) {
  const std::string_view full = node.name();
  return full.substr(full.find(':') + 1) == name;
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return is_named(child, name); });
}

}  // namespace derfolio::series
