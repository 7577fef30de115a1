#include "series/words.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "derfolio/core/text.hpp"
#include "series/scanner.hpp"

namespace derfolio::series {

std::string plain(std::string_view text) {
  using Swap = std::pair<std::string_view, std::string_view>;
  constexpr std::array swaps{Swap{"\u00A0", " "}, Swap{"\u202F", " "}, Swap{"\u2009", " "},
                             Swap{"\u2013", "-"}, Swap{"\u2014", "-"}, Swap{"\u2212", "-"},
                             Swap{"\u2019", "'"}};
  std::string result = lower_case(text);
  for (std::size_t i = 0; i + 1 < result.size(); ++i) {
    if (static_cast<unsigned char>(result[i]) < 0xC2) continue;
    // The capitals of Latin-1, such as the umlauts.
    if (result[i] == '\xC3' && static_cast<unsigned char>(result[i + 1]) < 0x9F)
      result[i + 1] |= 0x20;
    for (const auto& [fancy, simple] : swaps) {
      if (result.compare(i, fancy.size(), fancy) == 0) result.replace(i, fancy.size(), simple);
    }
  }
  return result;
}

std::string name_key(std::string_view name) {
  std::string key = plain(name.substr(0, 1000));
  std::erase_if(key, [](char letter) {
    return std::string_view(" \t\r\n_").find(letter) != std::string_view::npos;
  });
  return key;
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  std::string spaced;
  for (const char letter : text.substr(0, 1000)) {
    const bool hump = letter >= 'A' && letter <= 'Z' && !spaced.empty() && spaced.back() >= 'a' &&
                      spaced.back() <= 'z';
    if (hump) spaced += ' ';  // As in EndTime.
    spaced += letter;
  }
  spaced = plain(spaced);
  for (Scanner scanner(spaced); !scanner.done();) {
    const std::string_view word = scanner.word();
    if (std::ranges::find(words, word) != words.end()) return true;
    if (word.empty()) scanner.skip(std::string(1, scanner.peek()));
  }
  return false;
}

bool says_when_made(std::string_view text) {
  return mentions(text, {"trade",     "trading",    "publish",    "published",  "publication",
                         "created",   "issued",     "updated",    "handelstag", "exported",
                         "generated", "printed",    "downloaded", "erstellt",   "exportiert",
                         "stand",     "aangemaakt", "généré",     "generado",   "generato"});
}

}  // namespace derfolio::series
