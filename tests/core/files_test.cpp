#include "derfolio/core/files.hpp"

#include "derfolio/core/errors.hpp"
#include "support/folder.hpp"

namespace derfolio::test {
namespace {

TEST(Files, TheHashIsThatOfTheStandardsExample) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(Files, AFailedWriteKeepsTheOldFile) {
  const Folder folder;
  const auto file = folder.path() / "new" / "result";
  write_file(file, "old");
  std::filesystem::create_directories(file.string() + ".partial/in the way");
  EXPECT_THROW(write_file(file, "new"), RunError);
  EXPECT_EQ(read_file(file, 10), "old");
}

TEST(Files, ReadingNamesWhatIsWrong) {
  const Folder folder;
  folder.write("big", std::string(11, 'x'));
  expect_refusal([&] { read_file(folder.path() / "big", 10); }, {"big", "limit"});
  expect_refusal([&] { read_file(folder.path() / "none", 10); }, {"none", "No such file"});
  expect_refusal([&] { read_file(folder.path(), 10); }, {"directory"});
}

}  // namespace
}  // namespace derfolio::test
