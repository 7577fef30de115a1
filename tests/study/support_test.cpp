#include "derfolio/study/support.hpp"

#include <type_traits>

#include "derfolio/core/files.hpp"
#include "derfolio/derfolio.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

static_assert(std::is_same_v<decltype(Plan::window), Window> &&
              std::is_same_v<decltype(Window::fleet), Fleet>);
static_assert(std::is_same_v<decltype(Study::holdings), std::vector<Holding>> &&
              std::is_same_v<decltype(Size::values), Ladder>);
static_assert(std::is_same_v<decltype(std::declval<Session>().marketplace()), const Marketplace&>);

TEST(Support, TheManualHoldsTheMatrix) {
  EXPECT_THAT(read_file(source_folder / "docs/model.md", 1'000'000),
              testing::HasSubstr(support_matrix()));
}

TEST(Support, KeysWithOneReasonShareAWarning) {
  const Study study = Folder().study(one_day + R"(
[solver]
gap = 0.1
effort = "exact"
[assets]
wind = { type = "wind", size_mw = 1, forecast = 0.5 })");
  EXPECT_THAT(
      study.warnings,
      testing::ElementsAre(
          "solver.effort, solver.gap have no effect: the forecast strategy needs no solver."));
}

TEST(Support, TheBundledStudiesStateNoUnusedKey) {
  for (const auto& file : std::filesystem::directory_iterator(source_folder / "config")) {
    if (file.path().stem() == "twelve_bus") continue;  // It states errors for another strategy.
    EXPECT_THAT(load_study(file).warnings,
                testing::Each(testing::Not(testing::HasSubstr("no effect"))))
        << file;
  }
}

}  // namespace
}  // namespace derfolio::test
