#include "support/workbook.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <map>

namespace derfolio::test {
namespace {

std::string zipped(const std::map<std::string, std::string>& files) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, content] : files) {
    const auto index = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  zip_stat_t stated;
  zip_source_stat(buffer, &stated);
  std::string bytes(stated.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

}  // namespace

std::string make_workbook(const WorkbookParts& parts) {
  std::map<std::string, std::string> files{
      {"xl/sharedStrings.xml", "<sst>" + parts.shared_strings + "</sst>"},
      {"xl/styles.xml", "<styleSheet>" + parts.styles + "</styleSheet>"}};
  std::string sheets;
  std::string relations;
  for (const auto& [name, rows] : parts.sheets) {
    const std::size_t id = files.size();
    sheets += fmt::format(R"(<sheet name="{}" r:id="r{}"/>)", name, id);
    relations += fmt::format(R"(<Relationship Id="r{0}" Target="worksheets/{0}.xml"/>)", id);
    files[fmt::format("xl/worksheets/{}.xml", id)] =
        fmt::format("<worksheet><sheetData>{}</sheetData></worksheet>", rows);
  }
  files["xl/workbook.xml"] =
      fmt::format(R"(<workbook><workbookPr date1904="{}"/><sheets>{}</sheets></workbook>)",
                  parts.from_1904, sheets);
  files["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>";
  return zipped(files);
}

}  // namespace derfolio::test
