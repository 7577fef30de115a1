#include <algorithm>
#include <array>
#include <limits>

#include <optional>
#include "series/cells.hpp"
#include "series/layout.hpp"
#include "series/stamp.hpp"

namespace derfolio::series {
namespace {

/// A character that may separate the cells of a text file, with its name for the user.
struct Separator {
  char letter;
  const char* name;
};

/// Where two fit equally, the earlier wins: commas also occur inside numbers and dates.
constexpr std::array separators{Separator{'\t', "tab"}, Separator{';', "semicolon"},
                                Separator{',', "comma"}, Separator{'|', "bar"},
                                Separator{' ', "spaces"}};

/// Splits delimited text into cells by RFC 4180, with any separator and any line end. A stray
/// quotation mark is plain text.
class Splitter {
 public:
  Splitter(std::string_view text, char separator) : text_(text), separator_(separator) {}

  Cells run(const std::string& file, std::size_t most_rows) {
    Cells cells;
    cells.origin = file;
    cells.separator = separator_;
    while (at_ < text_.size() && cells.rows() < most_rows) {
      const std::size_t first_line = line_;
      do {
        cells.add(next_cell());
      } while (skip(separator_));
      skip('\r');
      skip('\n');
      ++line_;
      cells.end_row(first_line);
    }
    return cells;
  }

 private:
  bool skip(char letter) {
    if (at_ == text_.size() || text_[at_] != letter) return false;
    ++at_;
    return true;
  }

  [[nodiscard]] bool ends_cell(std::size_t at) const {
    return at == text_.size() || text_[at] == separator_ || text_[at] == '\n' || text_[at] == '\r';
  }

  std::string_view next_cell() {
    while (skip(' ')) {
    }
    if (at_ < text_.size() && text_[at_] == '"' && read_quoted()) return unquoted_;
    const std::size_t start = at_;
    while (!ends_cell(at_)) ++at_;
    return text_.substr(start, at_ - start);
  }

  bool read_quoted() {
    constexpr std::size_t longest = 10'000;
    unquoted_.clear();
    for (std::size_t at = at_ + 1; at < text_.size() && at < at_ + longest; ++at) {
      if (text_[at] != '"' || text_.substr(++at).starts_with('"')) {
        unquoted_ += text_[at];
        continue;
      }
      while (!ends_cell(at) && text_[at] == ' ') ++at;
      if (!ends_cell(at)) return false;
      line_ += static_cast<std::size_t>(std::ranges::count(unquoted_, '\n'));
      at_ = at;
      return true;
    }
    return false;
  }

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::string unquoted_;
};

/// As in `01.05.2025;00:00:00,17`, which a semicolon would split no worse.
bool has_semicolon_in_time(const Cells& cells) {
  if (cells.rows() < 2 || cells.width(1) < 2) return false;
  return cells.at(1, 0).find(';') != std::string_view::npos && parse_stamp(cells.at(1, 0));
}

}  // namespace

// The right separator is the one that lays the most times bare.
Cells read_delimited(std::string_view text, const std::string& file) {
  const std::string_view sample = text.substr(0, 1U << 20U);
  Separator chosen = separators[2];
  std::optional<Separator> too_wide;
  std::size_t most_dated = 0;
  for (const Separator& separator : separators) {
    if (sample.find(separator.letter) == std::string_view::npos) continue;
    if (separator.letter == ' ' && (most_dated > 0 || too_wide)) break;
    try {
      const Cells cells = Splitter(sample, separator.letter).run(file, sample_rows);
      const std::size_t dated = weigh_times(cells);
      if (dated < most_dated || (dated == most_dated && !has_semicolon_in_time(cells))) continue;
      most_dated = dated;
      chosen = separator;
    } catch (const InputError&) {
      // It cuts the lines into too many cells, which matters only if no other separator fits.
      if (!too_wide && separator.letter != ' ') too_wide = separator;
    }
  }
  if (most_dated == 0 && too_wide) chosen = *too_wide;
  Cells cells = Splitter(text, chosen.letter).run(file, std::numeric_limits<std::size_t>::max());
  cells.facts = {{"format", "text"}, {"separator", chosen.name}};
  return cells;
}

}  // namespace derfolio::series
