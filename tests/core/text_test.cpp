#include "derfolio/core/text.hpp"

#include <gtest/gtest.h>

namespace derfolio::test {
namespace {

TEST(Text, NumbersMustFillTheText) {
  EXPECT_EQ(parse_number("+1.5e2"), 150);
  for (const char* text : {"", "1,5", "1.5x", "nan", "inf", "1e999", "+-1"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
}

TEST(Text, ThousandsAreMarked) {
  EXPECT_EQ(with_thousands(-1234567.8), "-1,234,568");
  EXPECT_EQ(with_thousands(999.4), "999");
  EXPECT_EQ(with_thousands(-0.2), "0");
}

TEST(Text, OffersOnlyNearNames) {
  const std::vector<std::string> known{"size_mw", "hours", "premium_eur_per_mwh"};
  EXPECT_EQ(did_you_mean("size_mv", known), "Did you mean \"size_mw\"? ");
  EXPECT_EQ(did_you_mean("premium", known), "Did you mean \"premium_eur_per_mwh\"? ");
  EXPECT_EQ(did_you_mean("latitude", known), "");
}

TEST(Text, ControlCharactersCannotReachATerminal) {
  EXPECT_EQ(in_quotes("a\033[2Jb"), "\"a\\u001B[2Jb\"");
}

}  // namespace
}  // namespace derfolio::test
