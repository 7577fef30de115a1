#pragma once

#include <string>
#include <utility>
#include <vector>

namespace derfolio::test {

/// The XML inside the parts of a workbook.
struct WorkbookParts {
  std::vector<std::pair<std::string, std::string>> sheets;  ///< Names and rows.
  std::string shared_strings = {};
  std::string styles = {};
  bool from_1904 = false;
};

/// The bytes of an .xlsx file.
std::string make_workbook(const WorkbookParts& parts);

}  // namespace derfolio::test
