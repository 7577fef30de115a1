#pragma once

#include <zip.h>

#include <cstddef>
#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "derfolio/core/errors.hpp"

namespace derfolio::series {

/// The zip archive of a workbook. The bytes must outlive it.
class Package {
 public:
  Package(std::string_view bytes, std::string file);

  /// An empty document if there is no such part. Throws `InputError` if it is damaged, or once the
  /// parts that were read pass the limit on their unpacked size.
  pugi::xml_document part(const std::string& name);

  [[nodiscard]] InputError damaged(std::string_view what) const;

 private:
  std::string file_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_;
  std::size_t unpacked_ = 0;
};

/// Throws `InputError` if the text has too many elements, and `std::bad_alloc`.
pugi::xml_parse_result load_xml(pugi::xml_document& document, std::string_view text,
                                const std::string& file,
                                pugi::xml_encoding encoding = pugi::encoding_auto);

/// Some writers put a namespace prefix on every element.
bool is_named(pugi::xml_node node, std::string_view name);
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);

}  // namespace derfolio::series
