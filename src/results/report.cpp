#include "derfolio/results/report.hpp"

#include <utility>

#include "embedded/page_css.hpp"
#include "embedded/page_html.hpp"
#include "embedded/page_scripts.hpp"
#include "results/report_data.hpp"

namespace derfolio {

std::string report_page(const Archive& result) {
  // No name can end the script element that holds the data, if it has no angle bracket at all.
  std::string data;
  for (const char letter : report_data(result)) letter == '<' ? data += "\\u003c" : data += letter;

  std::string script;
  for (const std::string_view part : embedded::page_scripts) script += part;

  // From the back, so that nothing which is put in is searched again.
  std::string page(embedded::page_html[0]);
  using Slot = std::pair<std::string_view, std::string_view>;
  for (const auto& [slot, content] : {Slot{"{{script}}", script}, Slot{"{{data}}", data},
                                      Slot{"{{style}}", embedded::page_css[0]}}) {
    page.replace(page.find(slot), slot.size(), content);
  }
  return page;
}

}  // namespace derfolio
