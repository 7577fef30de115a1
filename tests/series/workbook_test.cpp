#include "support/workbook.hpp"

#include <fmt/format.h>

#include "derfolio/core/files.hpp"
#include "support/fuzz_targets.hpp"
#include "support/series.hpp"

namespace derfolio::test {
namespace {

/// Shared and inline headings, an empty column, and times as numbers with a date's format.
std::string sheet_rows(const std::string& heading, double first_day) {
  std::string rows = fmt::format(
      R"(<row r="2"><c r="A2" t="s"><v>0</v></c><c r="C2" t="inlineStr"><is><t>{}</t></is></c></row>)",
      heading);
  for (int hour = 0; hour < 2; ++hour) {
    rows += fmt::format(R"(<row><c s="1"><v>{}</v></c><c r="C9" s="2"><v>{}.477</v></c></row>)",
                        first_day + hour / 24.0, hour + 1);
  }
  return rows;
}

WorkbookParts parts_with(const std::vector<std::pair<std::string, std::string>>& sheets) {
  return {.sheets = sheets,
          .shared_strings = "<si><r><t>Time </t></r><r><t>(UTC)</t></r></si>",
          .styles =
              R"(<numFmts><numFmt numFmtId="164" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts>
                       <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs>)"};
}

const std::string two_hours = "2024-01-31T12:00/60: 1.477 2.477";

TEST(Workbook, TheSheetThatHoldsTheColumnIsFound) {
  const std::string bytes =
      make_workbook(parts_with({{"Notes", R"(<row><c t="s"><v>0</v></c></row>)"},
                                {"Wind", sheet_rows("wind", 45000)},
                                {"Prices", sheet_rows("price", 45322.5)},
                                {"Copy", sheet_rows("wind", 45322.5)}}));
  EXPECT_EQ(shown(read_text(bytes, "column = 'price'")), two_hours);
  expect_refusal([&] { read_text(bytes, "column = 'wind'"); }, {R"("Wind", "Copy")", "sheet = "});
  EXPECT_EQ(shown(read_text(bytes, "sheet = 'copy'")), two_hours);
  EXPECT_EQ(shown(read_text(bytes, "sheet = 4")), two_hours);
  expect_refusal([&] { read_text(bytes, "sheet = 'Load'"); }, {"no sheet \"Load\"", "Notes"});
}

TEST(Workbook, DatesMayCountFrom1904) {
  WorkbookParts parts = parts_with({{"Data", sheet_rows("price", 45322.5 - 1462)}});
  parts.from_1904 = true;
  EXPECT_EQ(shown(read_text(make_workbook(parts))), two_hours);
}

TEST(Workbook, ACellInPerCentHoldsAFraction) {
  WorkbookParts parts = parts_with({{"Data", sheet_rows("Share (%)", 45322.5)}});
  parts.styles = R"(<cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="10"/></cellXfs>)";
  EXPECT_EQ(shown(read_text(make_workbook(parts), "", {SeriesRule::Measure::ratio, range::any})),
            two_hours);
}

TEST(Workbook, AnOversizedPartIsRefusedUnread) {
  std::string bytes = make_workbook(parts_with({{"Data", sheet_rows("price", 45322.5)}}));
  const std::size_t size_in_directory = bytes.rfind("PK\x01\x02") + 24;
  bytes[size_in_directory + 3] = '\x70';
  expect_refusal([&] { read_text(bytes); }, {"unpacks to more than the limit"});
}

TEST(Fuzzing, EveryKeptInputIsReadOrRefused) {
  for (const auto& [name, target] : {std::pair("table", &fuzz_table),
                                     {"time", &fuzz_time},
                                     {"workbook", &fuzz_workbook},
                                     {"records", &fuzz_records},
                                     {"study", &fuzz_study}}) {
    int accepted = 0;
    for (const auto& input :
         std::filesystem::directory_iterator(source_folder / "tests/fuzz/inputs" / name)) {
      SCOPED_TRACE(input.path().string());
      accepted += target(read_file(input, 1'000'000)) ? 1 : 0;
    }
    EXPECT_GT(accepted, 0) << name;
  }
}

}  // namespace
}  // namespace derfolio::test
