#include "derfolio/results/archive.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include "derfolio/core/errors.hpp"
#include "derfolio/results/export.hpp"
#include "derfolio/results/record.hpp"
#include "derfolio/results/report.hpp"
#include "derfolio/study/portfolio.hpp"
#include "derfolio/workflow/evaluate.hpp"
#include "support/folder.hpp"
#include "support/property.hpp"

namespace derfolio::test {
namespace {

Archive small_result() {
  const Session session(validation_case("all_assets"));
  return record(evaluate(session, make_portfolio(session.study()), {.showcase = true}));
}

TEST(ResultFile, ReadsBackAsItWasWritten) {
  const Folder folder;
  const Archive written = small_result();
  write_hdf5(written, folder.path() / "r.h5");
  const Archive read = read_hdf5(folder.path() / "r.h5");
  ASSERT_EQ(read.datasets().size(), written.datasets().size());
  for (const auto& [path, dataset] : written.datasets()) {
    EXPECT_EQ(read.at(path).shape, dataset.shape) << path;
    EXPECT_EQ(testing::PrintToString(read.at(path).values), testing::PrintToString(dataset.values))
        << path;
  }
  EXPECT_EQ(report_page(read), report_page(written));
}

TEST(ResultFile, DamageIsFoundOrHarmless) {
  const Folder folder;
  const auto file = folder.path() / "r.h5";
  write_hdf5(small_result(), file);
  const std::string whole = read_file(file, 10'000'000);
  const std::string page = report_page(read_hdf5(file));
#ifdef __SANITIZE_ADDRESS__
  const __lsan::ScopedDisabler known_leak;  // HDF5 1.10 does not free a header with a bad checksum.
#endif
  int refused = 0;
  for_all(40, [&](Random& random) {
    std::string damaged = whole;
    const std::size_t at = random.below(whole.size());
    if (random.chance(0.2)) {
      damaged.resize(at);
    } else {
      damaged[at] = static_cast<char>(~damaged[at]);
    }
    folder.write("r.h5", damaged);
    try {
      EXPECT_TRUE(report_page(read_hdf5(file)) == page) << "byte " << at;
    } catch (const InputError&) {
      ++refused;
    }
  });
  EXPECT_GT(refused, 20);
}

TEST(ResultFile, TheFirstFormatStillOpensWhole) {
  const Archive result = read_hdf5(source_folder / "tests/results/format_1.h5");
  EXPECT_EQ(export_tables(result, CsvStyle::plain).size(), 5);
  EXPECT_THAT(report_page(result), testing::HasSubstr("Synthetic demo year"));
}

TEST(Csv, TextStaysTextInEitherStyle) {
  const auto row = [](CsvStyle style) {
    CsvWriter csv(style);
    csv.text("=1+1").text("a \"b\", c").text("-x").number(-1.5).end_row();
    return csv.str();
  };
  EXPECT_EQ(row(CsvStyle::plain), "'=1+1,\"a \"\"b\"\", c\",'-x,-1.5\n");
  EXPECT_EQ(row(CsvStyle::european), "\uFEFF'=1+1;\"a \"\"b\"\", c\";'-x;-1,5\r\n");
}

}  // namespace
}  // namespace derfolio::test
