#pragma once

#include <cstddef>
#include <string_view>

namespace derfolio::series {

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
/// Of lower-case text. Anything beyond ASCII counts as a letter.
inline bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || static_cast<unsigned char>(letter) >= 0x80;
}

/// Reads lower-case text from the left. A copy is a place to return to.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] char peek() const { return done() ? '\0' : rest_.front(); }

  bool skip(std::string_view text) {
    const bool found = rest_.starts_with(text);
    if (found) rest_.remove_prefix(text.size());
    return found;
  }
  void skip_any(std::string_view letters) {
    take([&](char letter) { return letters.find(letter) != std::string_view::npos; });
  }
  std::string_view digits() { return take(is_digit); }
  std::string_view until(std::string_view letters) {
    return take([&](char letter) { return letters.find(letter) == std::string_view::npos; });
  }
  std::string_view word() { return take(is_letter); }

 private:
  template <class Test>
  std::string_view take(Test test) {
    std::size_t count = 0;
    while (count < rest_.size() && test(rest_[count])) ++count;
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view rest_;
};

/// Of at most nine digits.
inline int value_of(std::string_view digits) {
  int value = 0;
  for (const char digit : digits.substr(0, 9)) value = 10 * value + (digit - '0');
  return value;
}

}  // namespace derfolio::series
